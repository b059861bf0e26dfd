// MIDI learn, and the mappings that come of it.

import { command, route } from './api.js';
import { dialog } from './dialog.js';
import { h } from './dom.js';
import { sameName, state, update } from './state.js';
import { iconButton, noteName } from './widgets.js';

export function setLearnMode(learnMode) {
  update({ learnMode });
  if (!learnMode && state.status.learning) command('DELETE', '/learn');
}

// In learn mode, pressing a control picks it and leaves its value alone.
export function watchForPicks() {
  const intercept = (event) => {
    const control = state.learnMode && event.target.closest?.('[data-target]');
    if (!control || event.key === 'Tab' || event.key === 'Escape') return;
    event.stopPropagation();
    if (control.matches('select') && event.type !== 'pointerdown') event.preventDefault(); // or it would open, or step
    if (event.type === 'click' || event.key === 'Enter' || event.key === ' ') {
      event.preventDefault();
      command('PUT', '/learn', { target: control.dataset.target });
    }
  };
  for (const type of ['pointerdown', 'mousedown', 'click', 'dblclick', 'keydown']) document.addEventListener(type, intercept, true);
  document.addEventListener('keydown', (event) => event.key === 'Escape' && state.learnMode && setLearnMode(false));
}

const sourceName = ({ kind, number }) => (kind === 'note' ? noteName(number) : `${kind.toUpperCase()} ${number}`);

// mappingBadge names the controller of a target, given each way to spell the target.
export function mappingBadge(...spellings) {
  const matches = (target) => spellings.some((spelling) => sameName(spelling, target));
  const text = () => {
    if (matches(state.status.learning)) return 'move…';
    const mapping = state.status.mappings.find(({ to }) => matches(to));
    return mapping ? sourceName(mapping) : '';
  };
  return h('span.badge', { hidden: () => !text() }, text);
}

export function showMappings() {
  const targets = [...new Set(state.status.mappings.map(({ to }) => to))];
  const row = (target) => {
    const sources = state.status.mappings.filter(({ to }) => to === target);
    const remove = async () => (await command('DELETE', route`/mappings/${target}`)) && item.remove();
    const item = h(
      'li',
      {},
      h('span.grow', {}, target),
      sources.map((source) => h('span.badge', {}, sourceName(source) + (source.channel ? ` · ch ${source.channel}` : ''))),
      iconButton('close', `Remove the mapping to ${target}`, remove),
    );
    return item;
  };
  dialog('MIDI mappings', () => [
    h('ul.rows', {}, targets.map(row)),
    h('p.hint', {}, 'To add one, press Learn, pick a control on the page, and move a knob.'),
  ]);
}
