// The panel of the selected plugin.

import { command, route } from './api.js';
import { parameter, toggle } from './controls.js';
import { confirmed, menu } from './dialog.js';
import { h, view } from './dom.js';
import { portList } from './groups.js';
import { trackColour } from './mixer.js';
import { parameterList } from './parameters.js';
import { sliderRow } from './ports.js';
import { programBar } from './programs.js';
import { mixScale } from './scales.js';
import { settings } from './settings.js';
import { allTracks, findPlugin, findTrack, pluginHealth, pluginShape, selectPlugin, selectedPlugin, state } from './state.js';
import { choices, iconButton, panelHead, percent } from './widgets.js';

// The parts that change by themselves are views of their own, so that the rest keeps its place and focus.
const shape = pluginShape(selectedPlugin, (plugin) => [
  plugin.id,
  plugin.plugin,
  plugin.configurable,
  plugin.gui_path,
  plugin.parameters.map(({ uri }) => uri),
  plugin.ports.map((port) => ({ ...port, value: 0 })),
]);

export const mountPlugin = (root) => view(root, shape, () => (selectedPlugin() ? panel(selectedPlugin()) : empty()));

const empty = () => [panelHead('Plugin'), h('p.hint.empty', {}, 'No plugins yet. Add one with + in a strip of the mixer.')];

function panel(plugin) {
  const { id } = plugin;
  const now = () => findPlugin(id);
  const own = (field, more) => parameter({ target: `${id}/${field}`, name: `${id} ${field}`, read: () => now()[field], ...more });
  const facts = () => [`${percent((pluginHealth(id) ?? now()).load)} load`, now().isolated && 'isolated', now().latency > 0 && `${now().latency} frames late`, plugin.plugin];
  return [
    panelHead('Plugin', chooser(id)),
    h(
      'div.plugin-head',
      {},
      h('div.grow', {}, h('h3', {}, () => now().name || id), h('p', {}, () => facts().filter(Boolean).join(' · '))),
      plugin.gui_path && windowButton(id),
      toggle(own('bypass'), 'button', 'Bypass'),
      iconButton('more', `More for ${id}`, () => showMore(now())),
    ),
    h(
      'div.plugin-body',
      { 'data-scroll': id, '--colour': () => trackColour(now().track) },
      h('p.plugin-message', { hidden: () => now().state === 'running' && !now().message }, () => now().message || now().state),
      programBar(id),
      parameterList(plugin),
      portList(plugin, () => sliderRow('Dry/wet', own('mix', { scale: mixScale, unit: '%', initial: 1 }))),
      plugin.configurable && settings(id),
    ),
  ];
}

function chooser(id) {
  const select = h('select.quiet', { 'aria-label': 'Plugin to show', onchange: () => selectPlugin(select.value) });
  const plugins = () => allTracks().flatMap((track) => track.plugins.map((each) => [each, `${track.name} › ${each}`]));
  view(select, plugins, () => choices(plugins(), id));
  return select;
}

function windowButton(id) {
  const shown = () => pluginHealth(id)?.gui_shown ?? false;
  const onclick = () => command('PUT', route`/plugins/${id}/gui`, { shown: !shown() });
  return h('button', { title: 'The plugin’s own window, on the daemon’s display', 'aria-pressed': shown, onclick }, 'GUI');
}

function showMore({ id, track, isolated }) {
  const chain = findTrack(track).plugins;
  const index = chain.indexOf(id);
  const move = (where) => () => command('POST', route`/plugins/${id}/move`, where);
  const elsewhere = allTracks().filter(({ name }) => name !== track);
  const remove = async () => (await confirmed(`Remove ${id}?`, 'Its settings go with it.', 'Remove')) && command('DELETE', route`/plugins/${id}`);
  state.selected = id; // or a move could make another plugin the first, and so the one shown
  menu(id, [
    index > 0 && ['Move earlier in the chain', move({ index: index - 1 })],
    index < chain.length - 1 && ['Move later in the chain', move({ index: index + 1 })],
    elsewhere.length > 0 && ['Move to another track', () => menu(`Move ${id} to`, elsewhere.map(({ name }) => [name, move({ track: name })]))],
    [isolated ? 'Run with the other plugins' : 'Run in a process of its own', () => command('PUT', route`/plugins/${id}/isolation`, { isolated: !isolated })],
    ['Restart', () => command('POST', route`/plugins/${id}/restart`)],
    ['Remove', remove],
  ]);
}
