// All the controls of a plugin: in groups that fold, and with a search.

import { batchSize, inBatches } from './batches.js';
import { h, refresh, view } from './dom.js';
import { icon } from './icons.js';
import { matcher } from './picker.js';
import { portRow } from './ports.js';

const manyPorts = 16;
// With more than this, groups start folded, as a table of contents.
const mostUnfolded = 48;

// What the user has folded or unfolded, by plugin and group. It outlasts a look at another plugin.
const unfolded = new Map();

// portList shows the ports, and lastRow() after those that are in no group.
export function portList({ id, ports }, lastRow) {
  const placeholder = `Find among ${ports.length} controls`;
  const search = h('input.filter', { type: 'search', placeholder, 'aria-label': 'Find a control', oninput: refresh });
  const root = h('div.groups');
  view(root, () => search.value, () => {
    const matches = matcher(search.value);
    const found = ports.filter((port) => matches([port.name, port.symbol, port.group].join(' ')));
    const isSearch = search.value.trim() !== '';
    const { loose, groups } = arrange(found);
    return [
      isSearch && h('p.hint', { role: 'status' }, `${found.length} of ${ports.length} controls`),
      h('div.ports', {}, loose.map((port) => portRow(id, port)), !isSearch && lastRow()),
      groups.map((each) => group(id, each, isSearch)),
    ];
  });
  return [ports.filter((port) => !port.output).length > manyPorts && search, root];
}

function arrange(ports) {
  const shown = ports.filter((port) => !port.hidden);
  const named = [...new Set(shown.map((port) => port.group).filter(Boolean))];
  const inputs = shown.filter((port) => !port.group && !port.output);
  // Too many to scroll past get a group, which can be folded and comes after the meters.
  const areFew = inputs.length <= batchSize;
  const groups = [
    ...named.map((title) => ({ key: `:${title}`, title, ports: shown.filter((port) => port.group === title), open: shown.length <= mostUnfolded })),
    { key: 'outputs', title: 'Outputs', ports: shown.filter((port) => !port.group && port.output), open: areFew },
    { key: 'inputs', title: 'Controls', ports: areFew ? [] : inputs, open: true },
    { key: 'hidden', title: 'Hidden by the plugin', ports: ports.filter((port) => port.hidden), open: false },
  ];
  return { loose: areFew ? inputs : [], groups: groups.filter((each) => each.ports.length > 0) };
}

function group(id, { key, title, ports, open }, isSearch) {
  const memory = `${id}/${key}`;
  let isOpen = isSearch || (unfolded.get(memory) ?? open);
  const onclick = () => {
    isOpen = !isOpen;
    if (!isSearch) unfolded.set(memory, isOpen);
    refresh();
  };
  const rows = h('div.ports');
  view(rows, () => isOpen, () => {
    if (isOpen) inBatches(rows, ports, (port) => portRow(id, port));
  });
  const head = h('button.fold', { 'aria-expanded': () => isOpen, onclick }, icon('right'), h('span', {}, title), h('small', {}, String(ports.length)));
  return h('div.group', { role: 'group', 'aria-label': title }, h('h4', {}, head), rows);
}
