// The mixer: a strip for each track, and the master.

import { browsePlugins } from './browser.js';
import { numberField, parameter, slider, toggle } from './controls.js';
import { h, view } from './dom.js';
import { icon } from './icons.js';
import { mappingBadge } from './learn.js';
import { gainScale, panScale } from './scales.js';
import { allTracks, findPlugin, findTrack, selectPlugin, selectedPlugin, state } from './state.js';
import { addTrack, describeInput, editTrack, takesNotes } from './track.js';
import { panelHead } from './widgets.js';

const hasNotesSwitch = (track) => track !== state.status.master && takesNotes(track);
const shape = () => allTracks().map((track) => [track.name, describeInput(track), hasNotesSwitch(track), track.plugins, track.sends.map(({ to }) => to)]);

export const mountMixer = (root) =>
  view(root, shape, () => [
    panelHead('Mixer', h('button.quiet', { onclick: addTrack }, icon('plus'), 'Add track')),
    h('div.strips', { 'data-scroll': 'strips' }, allTracks().map(strip)),
  ]);

// Each track keeps one colour in the mixer and in the picture of the signal flow.
export function trackColour(name) {
  const index = state.status.tracks.findIndex((track) => track.name === name);
  return index < 0 ? 'var(--text)' : `var(--track-${index % 6})`;
}

function strip(track) {
  const { name } = track;
  const isMaster = track === state.status.master;
  const own = (field, more) => parameter({ target: `${name}/${field}`, name: `${name} ${field}`, read: () => findTrack(name)[field], initial: 0, ...more });
  const gain = own('gain', { scale: gainScale, unit: 'dB' });
  return h(
    isMaster ? 'div.strip.master' : 'div.strip',
    { role: 'group', 'aria-label': name, '--colour': trackColour(name), 'data-muted': () => findTrack(name).mute },
    h(
      isMaster ? 'div.strip-name' : 'button.strip-name',
      isMaster ? {} : { 'aria-label': `Settings of ${name}`, title: name, onclick: () => editTrack(name) },
      h('b', {}, name),
      h('small', {}, describeInput(track)),
    ),
    h(
      'div.chain',
      {},
      track.plugins.map(slot),
      h('button.slot.add', { 'aria-label': `Add a plugin to ${name}`, title: 'Add a plugin', onclick: () => browsePlugins(name) }, icon('plus')),
    ),
    h('div.minors', {}, track.sends.map(({ to }) => send(name, to)), minor('pan', own('pan', { scale: panScale }))),
    h('div.fader', {}, ticks(), slider(gain, 'vertical'), meter(name, 'left'), meter(name, 'right'), mappingBadge(gain.target)),
    h('div.gain', {}, numberField(gain), h('small', {}, 'dB')),
    h('div.switches', {}, toggle(own('mute'), 'button.mute', 'Mute'), hasNotesSwitch(track) && toggle(own('play'), 'button.notes', 'Notes')),
  );
}

const slot = (id) =>
  h(
    'button.slot',
    {
      title: () => findPlugin(id)?.name,
      'aria-current': () => selectedPlugin()?.id === id,
      'data-state': () => (findPlugin(id)?.state === 'running' && findPlugin(id).bypass ? 'bypassed' : findPlugin(id)?.state),
      onclick: () => selectPlugin(id),
    },
    h('span', {}, id),
  );

function send(from, to) {
  const read = () => findTrack(from).sends.find((each) => each.to === to).gain;
  return minor(`→ ${to}`, parameter({ target: `${from}/send/${to}`, name: `${from} send to ${to}`, read, scale: gainScale, unit: 'dB', initial: -12 }));
}

const minor = (label, of) =>
  h('div.minor', {}, h('span.minor-label', {}, label), mappingBadge(of.target), h('span.minor-value', {}, () => of.scale.format(of.get())), slider(of));

const ticks = () =>
  h('div.ticks', { 'aria-hidden': true }, [12, 6, 0, -6, -12, -24, -48].map((gain) => h('span', { '--at': gainScale.position(gain) }, gain > 0 ? `+${gain}` : String(gain))));

const fallPerSecond = 30; // dB
const clipHold = 2000;

// A meter shares the fader's scale.
function meter(name, side) {
  let shown = -Infinity;
  let shownAt = 0;
  let clippedAt = -Infinity;
  const level = () => {
    const now = performance.now();
    const peak = state.meters?.tracks.find(({ track }) => track === name)?.[side] ?? 0;
    shown = state.meters ? Math.max(20 * Math.log10(peak), shown - (fallPerSecond * (now - shownAt)) / 1000) : -Infinity;
    shownAt = now;
    if (peak > 1) clippedAt = now;
    return shown < -80 ? 0 : gainScale.position(shown).toFixed(3);
  };
  return h('div.meter', { 'aria-hidden': true, '--level': level, 'data-clipped': () => performance.now() - clippedAt < clipHold });
}
