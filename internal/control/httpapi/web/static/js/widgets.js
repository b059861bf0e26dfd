// Small pieces that several views use.

import { h, live } from './dom.js';
import { icon } from './icons.js';

export const iconButton = (name, label, onclick, attributes) =>
  h('button.square', { type: 'button', 'aria-label': label, title: label, onclick, ...attributes }, icon(name));

export const panelHead = (title, ...tools) => h('div.panel-head', {}, h('h2', {}, title), tools);

export const labelled = (label, control) => h('label.field', {}, h('span', {}, label), control);

// choices makes the options of a select from [value, text] pairs.
export const choices = (pairs, chosen) => pairs.map(([value, text]) => h('option', { value, selected: value === chosen }, text));

// liveInput shows read() but while the user types in it, and hands what was typed to commit.
export function liveInput(selector, attributes, read, commit) {
  let typing = false;
  const settle = () => {
    typing = false;
    input.value = read();
  };
  const input = h(selector, {
    autocomplete: 'off',
    spellcheck: 'false',
    ...attributes,
    oninput: () => (typing = true),
    onchange: () => (commit(input.value), settle()),
    onblur: settle,
    onkeydown: (event) => event.key === 'Escape' && settle(),
  });
  live(read, () => typing || settle());
  return input;
}

export const percent = (share) => `${(100 * share).toFixed(share < 0.1 ? 1 : 0)}%`;

export const noteName = (key) => ['C', 'C♯', 'D', 'D♯', 'E', 'F', 'F♯', 'G', 'G♯', 'A', 'A♯', 'B'][key % 12] + (Math.floor(key / 12) - 1);

export const range = (count, first = 0) => Array.from({ length: count }, (_, i) => first + i);
