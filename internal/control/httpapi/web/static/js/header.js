// The bar at the top: who plays, the transport, the daemon's health and the main commands.

import { command } from './api.js';
import { confirmed, menu } from './dialog.js';
import { h, view } from './dom.js';
import { icon } from './icons.js';
import { setLearnMode, showMappings } from './learn.js';
import { toggleListening } from './listen.js';
import { isFaulty, readings, state } from './state.js';
import { toast } from './toast.js';
import { iconButton, liveInput, percent } from './widgets.js';

export const mountHeader = (root) => view(root, () => null, () => [brand(), transport(), health(), tools(), panic()]);

function brand() {
  const audio = () => {
    const { driver, rate, period } = state.status;
    return rate ? `${driver} · ${rate / 1000} kHz · ${period} frames` : driver;
  };
  return h('div.brand', {}, h('img', { src: 'icon.svg', alt: '' }), h('div', {}, h('h1', {}, () => state.status.name), h('p', {}, audio)));
}

function transport() {
  const now = () => readings().transport;
  const change = (what) => command('PATCH', '/transport', what);
  const setTempo = (text) => Number.isFinite(Number.parseFloat(text)) && change({ tempo: Number.parseFloat(text) });
  return h(
    'div.transport',
    { role: 'group', 'aria-label': 'Transport' },
    iconButton('rewind', 'Back to the start', () => change({ seconds: 0 })),
    iconButton('play', 'Play', () => change({ playing: !now().playing }), { 'aria-pressed': () => now().playing }),
    iconButton('record', 'Record', toggleRecording, { 'aria-pressed': () => state.status.recording !== '', 'data-tone': 'red' }),
    reading('Bar', () => `${now().bar}.${now().beat}`),
    reading('BPM', liveInput('input.number', { 'aria-label': 'Tempo', inputmode: 'decimal' }, () => Number(now().tempo.toFixed(2)), setTempo)),
  );
}

async function toggleRecording() {
  const file = state.status.recording;
  const done = await command(file ? 'DELETE' : 'POST', '/recording');
  if (done) toast(`${file ? 'Recorded' : 'Recording'} to ${(file || done.path).split(/[\\/]/).pop()}`);
}

const reading = (label, value, attributes) => h('div.reading', attributes, h('small', {}, label), h('b', {}, value));

function health() {
  const faults = () => state.status.plugins.filter(isFaulty).length + state.status.problems.length;
  const load = () => readings().load;
  const detail = () => `${state.status.engine.restarts} engine restarts, ${state.status.dropped_events} dropped events`;
  return h(
    'div.health',
    { role: 'group', 'aria-label': 'Health' },
    reading('Load', () => percent(load()), {
      'data-gauge': true,
      '--share': () => Math.min(load(), 1).toFixed(2),
      'data-tone': () => (load() > 0.85 ? 'red' : load() > 0.65 ? 'amber' : null),
    }),
    reading('Xruns', () => readings().xruns, { 'data-tone': () => (readings().xruns ? 'amber' : null) }),
    reading('Faults', faults, { title: detail, 'data-tone': () => (faults() ? 'red' : state.status.engine.restarts ? 'amber' : null) }),
  );
}

function tools() {
  const tool = (name, label, onclick, attributes) =>
    h('button.tool', { 'aria-label': label, onclick, ...attributes }, icon(name), h('span', {}, label));
  return h(
    'div.tools',
    {},
    tool('listen', 'Listen', toggleListening, { 'aria-pressed': () => state.listening, title: 'Hear the master on this device' }),
    tool('learn', 'Learn', () => setLearnMode(!state.learnMode), { 'aria-pressed': () => state.learnMode, 'data-tone': 'blue', title: 'MIDI learn' }),
    tool('save', 'Save', save, {
      'data-unsaved': () => state.status.unsaved && state.status.session !== '',
      title: () => (state.status.unsaved ? 'Write the changes to the session file' : 'The session file is up to date'),
    }),
    iconButton('more', 'More', showMore),
  );
}

const panic = () => h('button.panic', { title: 'End every note', onclick: () => command('POST', '/panic') }, 'Panic');

async function save() {
  if (await command('POST', '/save')) toast('Saved.');
}

function showMore() {
  const reload = async () => (await command('POST', '/reload')) && toast('Reloaded.');
  const quit = async () =>
    (await confirmed('Quit the daemon?', 'The sound stops, and this page cannot start it again.', 'Quit')) && command('POST', '/quit');
  menu('Daemon', [
    ['MIDI mappings', showMappings],
    state.status.session && ['Reload the session file', reload],
    state.status.driver === 'asio' && ['Open the device’s settings', () => command('POST', '/panel')],
    ['Quit', quit],
  ]);
}
