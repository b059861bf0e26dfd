// Puts the page together.

import { stayConnected } from './connection.js';
import { h, live, view } from './dom.js';
import { mountFlow } from './flow.js';
import { mountHeader } from './header.js';
import { icon } from './icons.js';
import { mountKeyboard } from './keyboard.js';
import { watchForPicks } from './learn.js';
import { mountMixer } from './mixer.js';
import { mountNotices } from './notices.js';
import { mountPlugin } from './plugin.js';
import { mountScenes } from './scenes.js';
import { state, update } from './state.js';

const part = (id) => document.getElementById(id);

// A phone shows one tab at a time; a laptop shows all.
function tabs() {
  const { body } = document;
  live(() => state.tab, (tab) => (body.dataset.tab = tab));
  live(() => state.learnMode, (on) => body.toggleAttribute('data-learning', on));
  live(() => state.connected, (connected) => body.toggleAttribute('data-offline', !connected));
  live(() => state.status.name, (name) => (document.title = `${name} · dssihost`));
  return Object.entries({ stage: 'Stage', mixer: 'Mixer', plugin: 'Plugin', flow: 'Flow' }).map(([tab, label]) =>
    h('button', { 'aria-current': () => state.tab === tab, onclick: () => update({ tab }) }, icon(tab), label),
  );
}

stayConnected(() => {
  state.tab = state.status.scenes.length ? 'stage' : 'mixer';
  mountHeader(part('header'));
  mountNotices(part('notices'));
  mountScenes(part('scenes'));
  mountMixer(part('mixer'));
  mountFlow(part('flow'));
  mountPlugin(part('plugin'));
  mountKeyboard(part('keyboard'));
  view(part('tabs'), () => null, tabs);
  watchForPicks();
});
