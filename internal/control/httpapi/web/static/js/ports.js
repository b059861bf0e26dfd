// A plugin's controls, each made from its port's hints.

import { numberField, parameter, slider, toggle } from './controls.js';
import { h } from './dom.js';
import { mappingBadge } from './learn.js';
import { portScale, splitUnit } from './scales.js';
import { findPort } from './state.js';

const mostSteps = 24;

export function portRow(id, port) {
  const { label, unit } = splitUnit(port.name);
  const byNumber = `${id}/${port.number}`;
  // A name reads better in a saved mapping, but these could mean something of the slot's or of a track's.
  const target = /^(mix|bypass|gain|pan|mute|play|send\/.*)$/i.test(port.key) ? byNumber : `${id}/${port.key}`;
  const of = parameter({
    target,
    spellings: [target, byNumber, `${id}/${port.key}`],
    name: port.name,
    unit,
    read: () => findPort(id, port.number).value,
    scale: portScale(port),
    initial: port.default,
  });
  if (port.output) return outputRow(label, of);
  if (port.toggled) return row(label, of, toggle(of, 'button.switch'), h('span.port-value', {}, () => (of.get() > 0 ? 'on' : 'off')));
  const element = sliderRow(label, of);
  const steps = Math.floor(port.max) - Math.ceil(port.min);
  if (port.integer && !port.logarithmic && steps > 1 && steps <= mostSteps) element.style.setProperty('--steps', steps);
  return element;
}

const row = (label, of, ...children) =>
  h('div.port', {}, h('span.port-name', { title: label }, h('span', {}, label), mappingBadge(...(of.spellings ?? [of.target]))), children);

export const sliderRow = (label, of) => row(label, of, slider(of), h('span.port-value', {}, numberField(of), h('small', {}, of.unit)));

const outputRow = (label, of) =>
  row(
    label,
    of,
    h('div.level', { '--position': () => of.scale.position(of.get()) }),
    h('span.port-value', {}, h('span.number', {}, () => of.scale.format(of.get())), h('small', {}, of.unit)),
  );
