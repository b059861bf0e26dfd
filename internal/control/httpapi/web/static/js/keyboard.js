// A piano, for fingers, the mouse and the computer's keys.

import { sendMIDI } from './api.js';
import { h, refresh, view } from './dom.js';
import { clamp } from './scales.js';
import { state } from './state.js';
import { choices, iconButton, labelled, noteName, range } from './widgets.js';

const noteOn = 0x90;
const noteOff = 0x80;
const controlChange = 0xb0;
const sustainPedal = 64;
const octaveWidth = 220; // pixels, at least

// By position, so that it works on any layout: the home row is the white keys.
const typingKeys = ['A', 'W', 'S', 'E', 'D', 'F', 'T', 'G', 'Y', 'H', 'U', 'J', 'K', 'O', 'L', 'P'].map((letter) => `Key${letter}`);

let base = 60; // the C that the home row starts at
let velocity = 100;
let destination = '1'; // a channel, or "/" and a plugin's id
let sustained = null; // where the pedal went down
const held = new Map(); // by pointer id or key code

const currentRoute = () => (destination.startsWith('/') ? { channel: 0, plugin: destination.slice(1) } : { channel: Number(destination) - 1 });
const send = ({ channel, plugin }, status, ...data) => sendMIDI([status | channel, ...data], plugin);

// hold makes a finger play one key, or none. A note ends where it began, whatever was chosen since.
function hold(finger, key) {
  const before = held.get(finger);
  if (before?.key === key) return;
  if (before) send(before.route, noteOff, before.key, 0);
  held.delete(finger);
  if (key !== undefined) {
    held.set(finger, { key, route: currentRoute() });
    send(currentRoute(), noteOn, key, velocity);
  }
  refresh();
}

function toggleSustain() {
  send(sustained ?? currentRoute(), controlChange, sustainPedal, sustained ? 0 : 127);
  sustained = sustained ? null : currentRoute();
  refresh();
}

function shiftOctave(by) {
  base = clamp(base + 12 * by, 24, 84);
  refresh();
}

export function mountKeyboard(root) {
  let width = 0;
  new ResizeObserver(() => ((width = root.clientWidth), refresh())).observe(root);
  const octaves = () => clamp(Math.floor(width / octaveWidth), 1, 5);
  const synths = () => state.status.plugins.filter((plugin) => plugin.instrument).map((plugin) => plugin.id);
  view(root, () => [base, octaves(), synths()], () => [tools(synths()), piano(base - 12 * Math.floor(octaves() / 2), octaves())]);

  const releaseAll = () => [...held.keys()].forEach((finger) => hold(finger));
  addEventListener('blur', releaseAll);
  addEventListener('pagehide', () => (releaseAll(), sustained && toggleSustain()));
  // On the window, because the piano may be rebuilt under a finger.
  for (const type of ['pointerup', 'pointercancel']) addEventListener(type, (event) => hold(event.pointerId));
  addEventListener('keyup', (event) => hold(event.code));
  addEventListener('keydown', (event) => {
    if (event.repeat || event.ctrlKey || event.metaKey || event.altKey || event.target.closest('input, select, textarea, dialog')) return;
    if (typingKeys.includes(event.code)) hold(event.code, base + typingKeys.indexOf(event.code));
    else if (event.code === 'KeyZ' || event.code === 'KeyX') shiftOctave(event.code === 'KeyZ' ? -1 : 1);
  });
}

function tools(synths) {
  const destinations = [...range(16, 1).map((channel) => [String(channel), `Ch ${channel}`]), ...synths.map((id) => [`/${id}`, id])];
  if (!destinations.some(([value]) => value === destination)) destination = '1';
  const velocities = [20, 40, 60, 80, 100, 127].map((each) => [each, String(each)]);
  return h(
    'div.keyboard-tools',
    {},
    labelled('Play on', h('select', { onchange: (event) => (destination = event.target.value) }, choices(destinations, destination))),
    labelled('Velocity', h('select', { onchange: (event) => (velocity = Number(event.target.value)) }, choices(velocities, velocity))),
    h('div.octave', {}, iconButton('minus', 'Octave down', () => shiftOctave(-1)), h('b', {}, noteName(base)), iconButton('plus', 'Octave up', () => shiftOctave(1))),
    h('button', { 'aria-pressed': () => sustained !== null, onclick: toggleSustain }, 'Sustain'),
  );
}

function piano(first, octaves) {
  let whites = 0;
  const keys = range(12 * octaves + 1, first).map((key) => {
    const isBlack = noteName(key).includes('♯');
    return h(
      isBlack ? 'div.key.black' : 'div.key',
      { 'data-key': key, '--place': isBlack ? whites : whites++, 'data-held': () => [...held.values()].some((note) => note.key === key) },
      h('kbd', {}, typingKeys[key - base]?.slice(-1)),
      key % 12 === 0 && h('span', {}, noteName(key)),
    );
  });
  const follow = (event) => {
    const key = document.elementFromPoint(event.clientX, event.clientY)?.closest('[data-key]')?.dataset.key;
    if (key) hold(event.pointerId, Number(key));
  };
  return h(
    'div.piano',
    {
      role: 'application',
      tabindex: 0,
      'aria-label': 'Piano. The letter keys from A play notes; Z and X change the octave.',
      '--whites': whites,
      onpointerdown: (event) => event.button === 0 && follow(event),
      onpointermove: (event) => held.has(event.pointerId) && follow(event),
      oncontextmenu: (event) => event.preventDefault(),
    },
    keys,
  );
}
