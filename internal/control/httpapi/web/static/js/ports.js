// A plugin's controls, each made from its port's hints.

import { setValue } from './api.js';
import { numberField, parameter, slider, toggle, valueText } from './controls.js';
import { h, live } from './dom.js';
import { mappingBadge } from './learn.js';
import { inDecibels, portScale, splitUnit } from './scales.js';
import { findPort, sameName } from './state.js';

const mostSteps = 24;

export function portRow(id, port) {
  const { label, unit, scale } = presentation(port);
  const byNumber = `${id}/${port.number}`;
  // A name reads better in a saved mapping, but these could mean something of the slot's or of a track's.
  const target = /^(mix|bypass|gain|pan|mute|play|send\/.*)$/i.test(port.key) ? byNumber : `${id}/${port.key}`;
  const points = port.scale_points ?? [];
  const of = parameter({
    target,
    spellings: [target, byNumber, `${id}/${port.key}`],
    name: port.name,
    symbol: port.symbol,
    unit,
    read: () => findPort(id, port.number).value,
    scale: { ...scale, parse: (text) => points.find((point) => sameName(point.label, text.trim()))?.value ?? scale.parse(text) },
    labelOf: (value) => points.find((point) => point.value === value)?.label,
    initial: port.default,
  });
  if (port.output) return row(label, of, meter(of), reading(of));
  if (port.set_by_host) return row(label, of, h('small.automatic', {}, 'automatic'), reading(of));
  if (port.trigger) return row(label, of, trigger(of, port));
  if (port.enumeration) return row(label, of, menu(of, points));
  if (port.toggled) return row(label, of, toggle(of, 'button.switch'), h('span.port-value', {}, () => (of.get() > 0 ? 'on' : 'off')));
  const element = sliderRow(label, of);
  const steps = Math.floor(port.max) - Math.ceil(port.min);
  if (port.integer && !port.logarithmic && steps > 1 && steps <= mostSteps) element.style.setProperty('--steps', steps);
  return element;
}

function presentation(port) {
  const scale = portScale(port);
  const named = splitUnit(port.name);
  // G is LSP's unit for a gain as a factor.
  if (port.unit === 'G' && port.min >= 0) return { label: port.name, unit: 'dB', scale: inDecibels(scale) };
  return { label: named.label, unit: port.unit ?? named.unit, scale };
}

function row(label, of, control, ...more) {
  const point = of.labelOf && !control.matches('select') && h('small.point', { hidden: () => !of.labelOf(of.get()) }, () => of.labelOf(of.get()) ?? '');
  const title = of.symbol ? `${label} (${of.symbol})` : label;
  return h('div.port', {}, h('span.port-name', { title }, h('span', {}, label), point, mappingBadge(...(of.spellings ?? [of.target]))), control, more);
}

export const sliderRow = (label, of) => row(label, of, slider(of), h('span.port-value', {}, numberField(of), h('small', {}, of.unit)));

const reading = (of) => h('span.port-value', {}, h('span.number', {}, () => of.scale.format(of.get())), h('small', {}, of.unit));

const meter = (of) =>
  h('div.level', {
    role: 'meter',
    'aria-label': of.name,
    'aria-valuemin': of.scale.min,
    'aria-valuemax': of.scale.max,
    'aria-valuenow': of.get,
    'aria-valuetext': () => valueText(of),
    '--position': () => of.scale.position(of.get()),
  });

// A trigger fires on any value but its default.
const trigger = (of, { min, max }) =>
  h('button.trigger', { 'data-target': of.target, 'aria-label': of.name, onclick: () => setValue(of.target, max === of.initial ? min : max) }, 'Trigger');

function menu(of, points) {
  // A session or a remote can set a value that has no name.
  const unnamed = h('option', { disabled: true, hidden: true });
  const select = h(
    'select',
    { 'data-target': of.target, 'aria-label': of.name, onchange: () => of.set(points[select.selectedIndex].value) },
    points.map((point) => h('option', {}, point.label || String(point.value))),
    unnamed,
  );
  live(of.get, (value) => {
    const index = points.findIndex((point) => point.value === value);
    unnamed.textContent = of.scale.format(value);
    select.selectedIndex = index < 0 ? points.length : index;
  });
  return select;
}
