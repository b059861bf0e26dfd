// A long list to search and choose from, in a dialog.

import { inBatches } from './batches.js';
import { dialog, form } from './dialog.js';
import { h } from './dom.js';

// matcher makes a test of whether a text holds each word of a search.
export function matcher(search) {
  const words = search.toLowerCase().split(/\s+/);
  return (text) => words.every((word) => text.toLowerCase().includes(word));
}

// pick yields the item that was chosen, or undefined. find(search) gives the items
// that fit, best first, and is asked again when one of the menus changes.
export function pick({ title, placeholder, menus = [], find, describe, count, isCurrent = () => false }) {
  const build = (choose) => {
    const search = h('input', { type: 'search', placeholder, 'aria-label': 'Search', autofocus: true, autocapitalize: 'off', spellcheck: 'false' });
    const status = h('p.hint', { role: 'status' });
    const list = h('div.results');
    const row = (item) => h('button.result', { 'aria-current': isCurrent(item), onclick: () => choose(item) }, describe(item));
    let stop;

    function filter() {
      const found = find(search.value.trim());
      stop?.();
      list.replaceChildren();
      stop = inBatches(list, found, row);
      status.textContent = count(found.length);
    }

    function navigate(event) {
      if (menus.includes(event.target)) return;
      const inSearch = event.target === search;
      if (event.key === 'ArrowDown') (inSearch ? list.firstElementChild : event.target.nextElementSibling)?.focus();
      else if (event.key === 'ArrowUp' && !inSearch) (event.target.previousElementSibling ?? search).focus();
      else return;
      event.preventDefault();
    }

    filter();
    return h('div.picker', { onkeydown: navigate, oninput: filter }, form(() => list.firstElementChild?.click(), search, menus), list, status);
  };
  return dialog(title, build, 'browser');
}

// exactFirst moves forward the items that a search names in full.
export function exactFirst(items, search, namesOf) {
  const isExact = (item) => namesOf(item).some((name) => name.toLowerCase() === search.toLowerCase());
  return [...items.filter(isExact), ...items.filter((item) => !isExact(item))];
}
