// Adding a track, and its settings.

import { command, request, route } from './api.js';
import { askText, confirmed, dialog, form } from './dialog.js';
import { h } from './dom.js';
import { findPlugin, findTrack, state } from './state.js';
import { choices, labelled, noteName, range } from './widgets.js';

const newSendGain = -12;

export const takesNotes = (track) => track.midi.channels.length > 0 && track.plugins.some((id) => findPlugin(id)?.instrument);

export function describeInput(track) {
  if (track === state.status.master) return `${state.status.channels} out`;
  const { channels, keys } = track.midi;
  const notes = takesNotes(track);
  const parts = [
    track.input.length > 0 && `in ${track.input.join(', ')}`,
    notes && (channels.length === 16 ? 'all channels' : `ch ${channels.join(', ')}`),
    notes && (keys[0] > 0 || keys[1] < 127) && keys.map(noteName).join('–'),
  ];
  const isFed = state.status.tracks.some((other) => other.to === track.name || other.sends.some(({ to }) => to === track.name));
  return parts.filter(Boolean).join(' · ') || (isFed ? 'bus' : 'no input');
}

export async function addTrack() {
  const name = await askText({ title: 'Add a track', label: 'Name', action: 'Add' });
  if (name) command('POST', '/tracks', { name });
}

const checkbox = (label, checked, value) => h('label.check', {}, h('input', { type: 'checkbox', checked, value }), h('span', {}, label));
const checked = (group) => [...group.querySelectorAll(':checked')].map((box) => box.value);
const group = (legend, boxes) => h('fieldset', { hidden: boxes.length === 0 }, h('legend', {}, legend), boxes);

export function editTrack(name) {
  const track = findTrack(name);
  const { tracks } = state.status;
  const others = tracks.filter((other) => other !== track).map((other) => other.name);
  const select = (pairs, chosen) => h('select', {}, choices(pairs, chosen));
  const place = tracks.indexOf(track);

  const to = select(['master', ...others, 'direct'].map((each) => [each, each]), track.to);
  const position = select(tracks.map((_, i) => [i, String(i + 1)]), place);
  const input = h('input', { value: track.input.join(', '), placeholder: 'none', pattern: '[\\d, ]*', title: 'Numbers from 1, such as 1, 2' });
  const sends = group('Sends', others.map((other) => checkbox(other, track.sends.some((send) => send.to === other), other)));
  const channels = group('MIDI channels', range(16, 1).map((channel) => checkbox(String(channel), track.midi.channels.includes(channel), channel)));
  const keys = track.midi.keys.map((key) => select(range(128).map((each) => [each, noteName(each)]), key));
  const transpose = h('input', { type: 'number', min: -127, max: 127, required: true, value: track.midi.transpose });
  const failure = h('p.failure', { role: 'alert' });

  async function apply(close) {
    const sendTo = (other) => findTrack(name)?.sends.find((send) => send.to === other) ?? { to: other, gain: newSendGain };
    try {
      await request('PATCH', route`/tracks/${name}`, {
        to: to.value,
        input: (input.value.match(/\d+/g) ?? []).map(Number),
        sends: checked(sends).map(sendTo),
        midi: { channels: checked(channels).map(Number), keys: keys.map((key) => Number(key.value)), transpose: Number(transpose.value) },
      });
      if (Number(position.value) !== place) await request('POST', route`/tracks/${name}/move`, { index: Number(position.value) });
      close();
    } catch (error) {
      failure.textContent = error.message;
    }
  }

  async function remove() {
    if (await confirmed(`Remove ${name}?`, 'Its plugins and their settings go with it.', 'Remove')) command('DELETE', route`/tracks/${name}`);
  }

  dialog(name, (close) =>
    form(
      () => apply(close),
      h('div.columns', {}, labelled('Output', to), labelled('Audio inputs', input), labelled('Position', position)),
      sends,
      channels,
      h('div.columns', {}, labelled('Lowest key', keys[0]), labelled('Highest key', keys[1]), labelled('Transpose', transpose)),
      failure,
      h('div.actions', {}, h('button.danger', { type: 'button', onclick: () => (close(), remove()) }, 'Remove track'), h('button.primary', {}, 'Apply')),
    ),
  );
}
