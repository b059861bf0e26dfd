// The browser of installed plugins.

import { command } from './api.js';
import { h } from './dom.js';
import { exactFirst, matcher, pick } from './picker.js';
import { selectPlugin } from './state.js';
import { choices } from './widgets.js';

const role = (plugin) => (plugin.instrument ? 'instrument' : 'effect');
const searchText = (plugin) => [plugin.name, plugin.plugin, plugin.maker, plugin.kind, plugin.class, role(plugin), plugin.instrument ? 'synth' : ''].join(' ');

export async function browsePlugins(track) {
  const installed = await command('GET', '/catalog');
  if (!installed) return;
  installed.sort((a, b) => b.instrument - a.instrument || a.name.localeCompare(b.name));
  const formats = [...new Set(installed.map(({ kind }) => kind))].sort();
  const kind = h('select', { 'aria-label': 'Kind' }, choices([['', 'All kinds'], ['instrument', 'Instruments'], ['effect', 'Effects']]));
  const format = h('select', { 'aria-label': 'Format' }, choices([['', 'All formats'], ...formats.map((each) => [each, each.toUpperCase()])]));
  const find = (search) => {
    const matches = matcher(search);
    const fits = (plugin) => ['', role(plugin)].includes(kind.value) && ['', plugin.kind].includes(format.value) && matches(searchText(plugin));
    return exactFirst(installed.filter(fits), search, (plugin) => [plugin.plugin, plugin.name]);
  };
  const chosen = await pick({
    title: `Add a plugin to ${track}`,
    placeholder: 'Name, class, maker or URI',
    menus: [kind, format],
    find,
    describe,
    count: (found) => `${found} of ${installed.length} installed plugins`,
  });
  const added = chosen && (await command('POST', '/plugins', { plugin: chosen.plugin, track }));
  if (added) selectPlugin(added.id);
}

const describe = (plugin) => [
  h('span.grow', {}, h('b', {}, plugin.name), h('small', {}, plugin.plugin)),
  h(
    'span.result-facts',
    {},
    plugin.instrument ? h('span.tag', {}, 'Instrument') : h('small', {}, plugin.class),
    h('small', {}, `${plugin.kind.toUpperCase()} · ${plugin.audio_inputs} in, ${plugin.audio_outputs} out`),
  ),
];
