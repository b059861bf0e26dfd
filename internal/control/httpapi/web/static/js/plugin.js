// The panel of the selected plugin.

import { command, route } from './api.js';
import { parameter, toggle } from './controls.js';
import { confirmed, menu } from './dialog.js';
import { h, live, view } from './dom.js';
import { trackColour } from './mixer.js';
import { portRow, sliderRow } from './ports.js';
import { mixScale } from './scales.js';
import { settings } from './settings.js';
import { allTracks, findPlugin, findTrack, pluginHealth, selectPlugin, selectedPlugin, state } from './state.js';
import { choices, iconButton, panelHead, percent } from './widgets.js';

const manyPorts = 16;

// What the panel is built from changes only with a status, and is costly to compare 20 times a second.
let known = {};
function shape() {
  const plugin = selectedPlugin();
  if (!plugin) return null;
  if (known.plugin !== plugin) {
    const ports = plugin.ports.map((port) => ({ ...port, value: 0 }));
    const signature = JSON.stringify([plugin.id, plugin.plugin, plugin.configurable, plugin.gui_path, plugin.programs, ports]);
    known = { plugin, signature, version: (known.version ?? 0) + (signature === known.signature ? 0 : 1) };
  }
  return [known.version, plugin.configure.map(({ key }) => key).sort(), allTracks().map((track) => [track.name, track.plugins])];
}

export const mountPlugin = (root) => view(root, shape, () => (selectedPlugin() ? panel(selectedPlugin()) : empty()));

const empty = () => [panelHead('Plugin'), h('p.hint.empty', {}, 'No plugins yet. Add one with + in a strip of the mixer.')];

function panel(plugin) {
  const { id } = plugin;
  const now = () => findPlugin(id);
  const own = (field, more) => parameter({ target: `${id}/${field}`, name: `${id} ${field}`, read: () => now()[field], ...more });
  const inputs = plugin.ports.filter((port) => !port.output).map((port) => portRow(id, port));
  const outputs = plugin.ports.filter((port) => port.output).map((port) => portRow(id, port));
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
      { 'data-scroll': id, '--colour': trackColour(plugin.track) },
      h('p.plugin-message', { hidden: () => now().state === 'running' && !now().message }, () => now().message || now().state),
      plugin.programs.length > 0 && programPicker(plugin),
      inputs.length > manyPorts && portFilter([...inputs, ...outputs]),
      h('div.ports', {}, inputs, sliderRow('Dry/wet', own('mix', { scale: mixScale, unit: '%', initial: 1 }))),
      outputs.length > 0 && [h('h4', {}, 'Outputs'), h('div.ports', {}, outputs)],
      plugin.configurable && settings(plugin),
    ),
  ];
}

const chooser = (id) =>
  h(
    'select.quiet',
    { 'aria-label': 'Plugin to show', onchange: (event) => selectPlugin(event.target.value) },
    choices(allTracks().flatMap((track) => track.plugins.map((each) => [each, `${track.name} › ${each}`])), id),
  );

function windowButton(id) {
  const shown = () => pluginHealth(id)?.gui_shown ?? false;
  const onclick = () => command('PUT', route`/plugins/${id}/gui`, { shown: !shown() });
  return h('button', { title: 'The plugin’s own window, on the daemon’s display', 'aria-pressed': shown, onclick }, 'GUI');
}

function programPicker({ id, programs }) {
  const current = () => {
    const { program } = findPlugin(id);
    return programs.findIndex(({ bank, number }) => bank === program?.bank && number === program?.number);
  };
  const choose = async (index) => {
    const { bank, number } = programs.at(index % programs.length);
    if (!(await command('PUT', route`/plugins/${id}/program`, { bank, number }))) select.selectedIndex = current();
  };
  const hasBanks = programs.some(({ bank }) => bank !== 0);
  const select = h(
    'select.grow',
    { 'aria-label': 'Program', onchange: () => choose(select.selectedIndex) },
    programs.map(({ bank, number, name }) => h('option', {}, `${hasBanks ? `${bank}:` : ''}${number} · ${name}`)),
  );
  live(current, (index) => (select.selectedIndex = index));
  return h(
    'div.programs',
    {},
    iconButton('left', 'Previous program', () => choose(Math.max(current(), 0) - 1)),
    select,
    iconButton('right', 'Next program', () => choose(current() + 1)),
  );
}

function portFilter(rows) {
  const oninput = (event) => {
    const wanted = event.target.value.toLowerCase().split(/\s+/);
    for (const row of rows) row.hidden = !wanted.every((word) => row.firstElementChild.textContent.toLowerCase().includes(word));
  };
  return h('input.filter', { type: 'search', placeholder: `Find among ${rows.length} controls`, 'aria-label': 'Find a control', oninput });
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
