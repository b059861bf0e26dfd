// Sliders, switches and number fields, each for a parameter.

import { setValue } from './api.js';
import { h, refresh } from './dom.js';
import { clamp } from './scales.js';
import { liveInput } from './widgets.js';

// The daemon echoes every value of a drag. The newest is shown until they have all come back.
export const echoTime = 500;

// parameter describes one value of the daemon: its target, its name for screen
// readers, how to read it, and for sliders its scale, unit and initial value.
export function parameter({ read, ...description }) {
  let sent = null;
  let timer;
  return {
    unit: '',
    ...description,
    get: () => sent ?? Number(read() ?? 0),
    set(value) {
      sent = value;
      clearTimeout(timer);
      timer = setTimeout(() => ((sent = null), refresh()), echoTime);
      setValue(description.target, value);
      refresh();
    },
  };
}

// valueText is a value as a screen reader says it.
export const valueText = (of) => [`${of.scale.format(of.get())} ${of.unit}`.trim(), of.labelOf?.(of.get())].filter(Boolean).join(', ');

// slider moves by as much as the pointer does. A stray tap on stage must not send it to the top.
export function slider(of, orientation = 'horizontal') {
  const { scale } = of;
  const along = (event) => (orientation === 'vertical' ? -event.clientY / rail.clientHeight : event.clientX / rail.clientWidth);
  const change = (value) => value !== of.get() && of.set(value);
  let drag = null;
  const rail = h('div.rail', {}, h('div.fill'), h('div.thumb'));
  const element = h(
    `div.slider.${orientation}`,
    {
      role: 'slider',
      tabindex: 0,
      'data-target': of.target,
      'aria-label': of.name,
      'aria-orientation': orientation,
      'aria-valuemin': scale.min,
      'aria-valuemax': scale.max,
      'aria-valuenow': of.get,
      'aria-valuetext': () => valueText(of),
      '--origin': scale.origin ?? 0,
      '--position': () => scale.position(of.get()),
      onpointerdown(event) {
        if (event.button !== 0) return;
        element.setPointerCapture(event.pointerId);
        drag = { last: along(event), position: scale.position(of.get()), x: event.clientX, y: event.clientY };
      },
      onpointermove(event) {
        if (!drag) return;
        // A finger that starts to scroll across the slider wobbles along it too.
        const [dx, dy] = [Math.abs(event.clientX - drag.x), Math.abs(event.clientY - drag.y)];
        drag.started ||= (orientation === 'vertical' ? dy - dx : dx - dy) > 2;
        if (!drag.started) return;
        drag.position = clamp(drag.position + (along(event) - drag.last) * (event.shiftKey ? 0.1 : 1), 0, 1);
        drag.last = along(event);
        change(scale.value(drag.position));
      },
      onlostpointercapture: () => (drag = null),
      ondblclick: () => change(of.initial),
      onkeydown(event) {
        const steps = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1, PageUp: 10, PageDown: -10 }[event.key];
        const value = steps ? scale.nudge(of.get(), steps) : { Home: scale.value(0), End: scale.value(1), Delete: of.initial }[event.key];
        if (value === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
        event.preventDefault();
        change(value);
      },
    },
    rail,
  );
  return element;
}

export const numberField = (of) =>
  liveInput(
    'input.number',
    { 'aria-label': `${of.name}, as a number`, onfocus: (event) => event.target.select() },
    () => of.scale.format(of.get()),
    (text) => {
      const value = of.scale.parse(text);
      if (Number.isFinite(value)) of.set(value);
    },
  );

export const toggle = (of, selector, ...children) =>
  h(
    selector,
    { 'data-target': of.target, 'aria-label': of.name, 'aria-pressed': () => of.get() > 0, onclick: () => of.set(of.get() > 0 ? 0 : 1) },
    children,
  );
