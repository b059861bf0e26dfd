// The browser of installed plugins.

import { command } from './api.js';
import { dialog, form } from './dialog.js';
import { h } from './dom.js';
import { selectPlugin } from './state.js';
import { choices } from './widgets.js';

export async function browsePlugins(track) {
  const installed = await command('GET', '/catalog');
  if (!installed) return;
  installed.sort((a, b) => b.synth - a.synth || a.name.localeCompare(b.name));
  const plugin = await dialog(`Add a plugin to ${track}`, (close) => picker(installed, close), 'browser');
  const added = plugin && (await command('POST', '/plugins', { plugin, track }));
  if (added) selectPlugin(added.id);
}

function picker(installed, choose) {
  const entries = installed.map((plugin) => ({
    plugin,
    words: `${plugin.name} ${plugin.plugin} ${plugin.maker} ${plugin.kind}`.toLowerCase(),
    row: row(plugin, choose),
  }));
  const search = h('input', { type: 'search', placeholder: 'Search by name, file or maker', 'aria-label': 'Search', autofocus: true, oninput: filter });
  const kind = h('select', { 'aria-label': 'Kind', onchange: filter }, choices([['', 'All'], ['synth', 'Synths'], ['effect', 'Effects']]));
  const count = h('p.hint', { role: 'status' });
  const list = h('div.results');

  function filter() {
    const wanted = search.value.toLowerCase().split(/\s+/);
    const fits = ({ plugin, words }) => wanted.every((word) => words.includes(word)) && (!kind.value || plugin.synth === (kind.value === 'synth'));
    list.replaceChildren(...entries.filter(fits).map((entry) => entry.row));
    count.textContent = `${list.children.length} of ${entries.length} installed plugins`;
  }

  function navigate(event) {
    if (event.target === kind) return;
    const inSearch = event.target === search;
    if (event.key === 'ArrowDown') (inSearch ? list.firstElementChild : event.target.nextElementSibling)?.focus();
    else if (event.key === 'ArrowUp' && !inSearch) (event.target.previousElementSibling ?? search).focus();
    else return;
    event.preventDefault();
  }

  filter();
  return h('div.picker', { onkeydown: navigate }, form(() => list.firstElementChild?.click(), search, kind), list, count);
}

const row = (plugin, choose) =>
  h(
    'button.result',
    { onclick: () => choose(plugin.plugin) },
    h('span.grow', {}, h('b', {}, plugin.name), h('small', {}, plugin.plugin)),
    plugin.synth && h('span.tag', {}, 'synth'),
    h('small', {}, `${plugin.audio_inputs} in, ${plugin.audio_outputs} out`),
  );
