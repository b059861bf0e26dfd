// Standing messages under the header.

import { command } from './api.js';
import { h, view } from './dom.js';
import { setLearnMode } from './learn.js';
import { isFaulty, selectPlugin, state } from './state.js';

const notice = (tone, text, action, onclick) =>
  h('div.notice', { 'data-tone': tone }, h('p', {}, text), action && h('button', { onclick }, action));

function current() {
  const { waiting, problems, plugins, learning } = state.status;
  if (!state.connected) return [['red', 'The daemon does not answer. Reconnecting…']];
  return [
    waiting && ['amber', `Waiting: ${waiting}`],
    ...problems.map((problem) => ['red', problem]),
    ...plugins.filter(isFaulty).map(({ id, state: now, message }) => ['red', `${id} is ${now}: ${message}`, 'Show', () => selectPlugin(id)]),
    learning && ['blue', `Move a controller to map it to ${learning}.`, 'Cancel', () => command('DELETE', '/learn')],
    !learning && state.learnMode && ['blue', 'MIDI learn: pick a control.', 'Done', () => setLearnMode(false)],
  ].filter(Boolean);
}

export const mountNotices = (root) => view(root, current, () => current().map((each) => notice(...each)));
