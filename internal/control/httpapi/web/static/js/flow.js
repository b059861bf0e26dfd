// The picture of the signal flow. Each track has a row to itself, and stands
// to the right of all that feed it, so no wire runs through a box.

import { h, svg, view } from './dom.js';
import { trackColour } from './mixer.js';
import { allTracks, findPlugin, findTrack, selectPlugin, selectedPlugin, state } from './state.js';
import { takesNotes } from './track.js';
import { panelHead } from './widgets.js';

const boxHeight = 28;
const rowHeight = 33;
const gap = 32;
const padding = 10;
const margin = 4;
const longestLabel = 16;

const sideChains = (track) => track.plugins.flatMap((id) => findPlugin(id)?.side_chains ?? []);
const shape = () => allTracks().map((track) => [track.name, track.to, track.input, track.plugins, takesNotes(track), sideChains(track), track.sends.map(({ to }) => to)]);

export const mountFlow = (root) => view(root, shape, () => [panelHead('Signal flow', legend()), h('div.picture', { 'data-scroll': 'flow' }, picture())]);

const legend = () => h('p.legend', {}, ['audio', 'send', 'midi', 'side'].map((kind) => h(`span.${kind}`, {}, { midi: 'MIDI', side: 'side chain' }[kind] ?? kind)));

const ruler = document.createElement('canvas').getContext('2d');
const shorten = (text) => ([...text].length > longestLabel ? `${[...text].slice(0, longestLabel - 1).join('')}…` : text);

function widthOf(text, weight = 400) {
  ruler.font = `${weight} 12px ${getComputedStyle(document.body).fontFamily}`;
  return Math.ceil(ruler.measureText(shorten(text)).width) + 2 * padding;
}

// graph returns the boxes, and the wires between them.
function graph() {
  const box = (name, track) => ({ name, track, column: 0, width: widthOf(name, 600) + (track?.plugins ?? []).reduce((sum, id) => sum + widthOf(id) + margin, 0) });
  const tracks = allTracks().map((track) => box(track.name, track));
  const [midi, audio, direct] = [box('MIDI in'), box('Audio in'), box('Direct out')];
  const named = (name) => tracks.find((each) => each.track === findTrack(name));
  const wires = tracks
    .flatMap((each) => [
      takesNotes(each.track) && { from: midi, to: each, kind: 'midi' },
      each.track.input.length > 0 && { from: audio, to: each, kind: 'audio' },
      each.track !== state.status.master && { from: each, to: each.track.to === 'direct' ? direct : named(each.track.to), kind: 'audio' },
      ...each.track.sends.map(({ to }) => ({ from: each, to: named(to), kind: 'send' })),
      ...sideChains(each.track).map((name) => ({ from: named(name), to: each, kind: 'side' })),
    ])
    .filter((wire) => wire?.from && wire.to && wire.from !== wire.to);
  const used = (...ends) => ends.filter((end) => wires.some(({ from, to }) => from === end || to === end));
  const master = tracks.pop();
  return { sources: used(midi, audio), tracks, sinks: [master, ...used(direct)], wires };
}

function arrange({ sources, tracks, sinks, wires }) {
  for (const track of tracks) track.column = sources.length ? 1 : 0;
  for (let pass = 0; pass < tracks.length; pass++) {
    for (const { from, to } of wires) if (tracks.includes(to)) to.column = Math.max(to.column, from.column + 1);
  }
  const last = Math.max(-1, ...[...sources, ...tracks].map(({ column }) => column)) + 1;
  for (const sink of sinks) sink.column = last;

  const rows = Math.max(tracks.length, sources.length, sinks.length);
  for (const boxes of [sources, [...tracks].sort((a, b) => a.column - b.column), sinks]) {
    boxes.forEach((box, i) => (box.y = (i + 0.5 + (rows - boxes.length) / 2) * rowHeight));
  }
  let x = margin;
  for (let column = 0; column <= last; column++) {
    const boxes = [...sources, ...tracks, ...sinks].filter((box) => box.column === column);
    for (const box of boxes) box.x = x;
    if (boxes.length) x += Math.max(...boxes.map(({ width }) => width)) + gap;
  }
  return { width: x - gap + margin, height: rows * rowHeight, firstTrackX: Math.min(...tracks.map((track) => track.x), sinks[0].x) };
}

function picture() {
  const parts = graph();
  const { width, height, firstTrackX } = arrange(parts);
  const wire = ({ from, to, kind }) => {
    // A wire keeps to a track's own row, and bends in the gap at its other end.
    const bend = (from.track ? to.x : firstTrackX) - gap;
    const d = `M${from.x + from.width} ${from.y}H${bend}C${bend + gap / 2} ${from.y} ${bend + gap / 2} ${to.y} ${bend + gap} ${to.y}H${to.x}`;
    return svg(`path.wire.${kind}`, { d, '--colour': from.track ? trackColour(from.name) : null }, svg('title', {}, `${from.name} to ${to.name}`));
  };
  return svg(
    'svg',
    { viewBox: `0 0 ${width} ${height}`, '--width': `${width}px`, role: 'group', 'aria-label': 'Tracks and the wires between them' },
    parts.wires.map(wire),
    [...parts.sources, ...parts.tracks, ...parts.sinks].map(drawBox),
  );
}

function drawBox({ name, track, x, y, width }) {
  let next = widthOf(name, 600);
  const chip = (id) => {
    const [left, size] = [next, widthOf(id)];
    next += size + margin;
    return svg(
      'g.chip',
      {
        role: 'button',
        tabindex: 0,
        'aria-label': id,
        'aria-current': () => selectedPlugin()?.id === id,
        'data-state': () => findPlugin(id)?.state,
        onclick: () => selectPlugin(id),
        onkeydown: (event) => (event.key === 'Enter' || event.key === ' ') && (event.preventDefault(), selectPlugin(id)),
      },
      svg('rect', { x: left, y: margin - boxHeight / 2, width: size, height: boxHeight - 2 * margin, rx: 4 }),
      svg('text', { x: left + padding }, shorten(id)),
    );
  };
  return svg(
    track ? 'g.box' : 'g.box.outside',
    { transform: `translate(${x} ${y})`, '--colour': track ? trackColour(name) : null, 'data-muted': () => track !== undefined && findTrack(name).mute },
    svg('rect', { y: -boxHeight / 2, width, height: boxHeight, rx: track ? 7 : boxHeight / 2 }),
    svg('text', { x: padding }, shorten(name)),
    track?.plugins.map(chip),
  );
}
