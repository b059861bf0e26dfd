// Line icons on a grid of 24.

import { svg } from './dom.js';

const paths = {
  play: 'M8 5.5v13l10.5-6.5z',
  rewind: 'M6 6v12M18 6.5v11L9.5 12z',
  record: 'M12 6.5a5.5 5.5 0 1 0 0 11 5.5 5.5 0 0 0 0-11z',
  listen: 'M4 15v-3a8 8 0 0 1 16 0v3M4 14h3.5v6H5a1 1 0 0 1-1-1zM20 14h-3.5v6H19a1 1 0 0 0 1-1z',
  learn: 'M12 4a8 8 0 1 0 0 16 8 8 0 0 0 0-16zM12 12l4-4',
  save: 'M12 4v10M8 10.5l4 4 4-4M5 16v3h14v-3',
  search: 'M10.5 4.5a6 6 0 1 0 0 12 6 6 0 0 0 0-12zM15 15l4.5 4.5',
  more: 'M5.5 11.5v1M12 11.5v1M18.5 11.5v1',
  plus: 'M12 6v12M6 12h12',
  minus: 'M6 12h12',
  close: 'M6.5 6.5l11 11M17.5 6.5l-11 11',
  left: 'M14.5 6l-6 6 6 6',
  right: 'M9.5 6l6 6-6 6',
  stage: 'M4 5h7v6H4zM13 5h7v6h-7zM4 14h16v5H4zM9.3 14v5M14.7 14v5',
  mixer: 'M6 4v16M12 4v16M18 4v16M4 15h4M10 8h4M16 13h4',
  plugin: 'M9 3v5M15 3v5M6 8h12v4a6 6 0 0 1-12 0zM12 18v3',
  flow: 'M3 4h6v5H3zM3 15h6v5H3zM16 9.5h5v5h-5zM9 6.5c5 0 2 5.5 7 5.5M9 17.5c5 0 2-5.5 7-5.5',
};

export const icon = (name) => svg(`svg.icon.icon-${name}`, { viewBox: '0 0 24 24', 'aria-hidden': true }, svg('path', { d: paths[name] }));
