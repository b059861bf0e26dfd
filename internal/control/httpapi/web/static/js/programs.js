// Choosing a plugin's program, and saving an LV2 plugin's sound as a preset.

import { command, request, route } from './api.js';
import { echoTime } from './controls.js';
import { dialog, form } from './dialog.js';
import { h, live, refresh, view } from './dom.js';
import { exactFirst, matcher, pick } from './picker.js';
import { findPlugin, pluginShape } from './state.js';
import { toast } from './toast.js';
import { iconButton, labelled } from './widgets.js';

const manyPrograms = 16;

export function programBar(id) {
  const root = h('div.programs');
  const shape = pluginShape(() => findPlugin(id), (plugin) => plugin.programs);
  view(root, shape, () => {
    const plugin = findPlugin(id);
    const save = plugin.saves_presets && iconButton('save', 'Save as preset', () => savePreset(id));
    if (plugin.programs.length > 0) return [chooser(plugin), save];
    return save && [h('p.hint.grow', {}, 'No presets yet'), save];
  });
  return root;
}

function chooser({ id, programs, saves_presets: arePresets }) {
  const [noun, label] = arePresets ? ['preset', 'Preset'] : ['program', 'Program'];
  const isCurrent = ({ bank, number }) => {
    const program = findPlugin(id)?.program;
    return bank === program?.bank && number === program?.number;
  };
  // A preset takes time to load. Until then, steps count from the one last asked for.
  let wanted = null;
  let timer;
  let requests = Promise.resolve();
  const current = () => (wanted ? programs.indexOf(wanted) : programs.findIndex(isCurrent));
  function choose(program) {
    wanted = program;
    clearTimeout(timer);
    refresh();
    requests = requests.then(async () => {
      if (wanted !== program) return;
      const taken = await command('PUT', route`/plugins/${id}/program`, { bank: program.bank, number: program.number });
      if (wanted !== program) return;
      clearTimeout(timer);
      timer = setTimeout(() => ((wanted = null), refresh()), taken ? echoTime : 0);
    });
  }
  const step = (index) => choose(programs.at(index % programs.length));
  const hasBanks = programs.some(({ bank }) => bank !== 0);
  const numbered = ({ bank, number }) => (hasBanks ? `${bank}:${number}` : String(number));
  const select = h(
    'select.grow',
    { 'aria-label': label, onchange: () => choose(programs[select.value]) },
    h('option', { value: -1, disabled: true, hidden: true }, `No ${noun}`),
    programs.map((program, value) => h('option', { value }, `${numbered(program)} · ${program.name}`)),
  );
  live(current, (index) => (select.value = index));

  async function search() {
    const find = (text) => {
      const matches = matcher(text);
      return exactFirst(programs.filter((program) => matches(`${numbered(program)} ${program.name}`)), text, (program) => [program.name, numbered(program)]);
    };
    const chosen = await pick({
      title: `${label}s of ${id}`,
      placeholder: 'Name or number',
      find,
      isCurrent,
      describe: (program) => [h('span.grow', {}, h('b', {}, program.name)), h('small', {}, numbered(program))],
      count: (found) => `${found} of ${programs.length} ${noun}s`,
    });
    if (chosen) choose(chosen);
  }

  return [
    iconButton('left', `Previous ${noun}`, () => step(Math.max(current(), 0) - 1)),
    select,
    iconButton('right', `Next ${noun}`, () => step(current() + 1)),
    programs.length > manyPrograms && iconButton('search', `Find a ${noun}`, search),
  ];
}

function savePreset(id) {
  const name = h('input', { required: true, autofocus: true, autocomplete: 'off' });
  const failure = h('p.failure', { role: 'alert' });
  async function save(close) {
    try {
      const { path } = await request('POST', route`/plugins/${id}/presets`, { name: name.value.trim() });
      toast(`Saved in ${path}`);
      close();
    } catch (error) {
      failure.textContent = error.message;
    }
  }
  dialog(`Save ${id} as a preset`, (close) =>
    form(
      () => save(close),
      h('p.hint', {}, 'Other LV2 hosts on the daemon’s machine will find it too.'),
      labelled('Name', name),
      failure,
      h('div.actions', {}, h('button.primary', {}, 'Save')),
    ),
  );
}
