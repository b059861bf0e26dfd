// An LV2 plugin's parameters: files and other settings that are no ports.

import { command, request, route } from './api.js';
import { h, live, refresh } from './dom.js';
import { findPlugin } from './state.js';
import { choices, iconButton, liveInput } from './widgets.js';

// The plugin may well have a value, by default or from a preset.
const unset = 'plugin’s own';
const inputs = {
  path: { placeholder: 'path of a file', title: 'A file on the daemon’s machine, from the session’s folder' },
  text: { placeholder: unset },
  integer: { placeholder: unset, type: 'number', step: 1 },
  number: { placeholder: unset, type: 'number', step: 'any' },
};

export function parameterList({ id, parameters }) {
  return parameters.length > 0 && h('div.settings', { role: 'group', 'aria-label': 'Parameters' }, parameters.map((each) => row(id, each)));
}

function row(id, { key, uri, label, type }) {
  const setAs = () => findPlugin(id)?.parameters.find((each) => each.uri === uri)?.set_as;
  const read = () => findPlugin(id)?.configure.find((setting) => setting.key === setAs())?.value ?? '';
  let refusal = '';
  const note = (text) => {
    refusal = text;
    refresh();
  };
  const remove = () => {
    note('');
    if (setAs()) command('DELETE', route`/plugins/${id}/configure/${setAs()}`);
  };
  async function set(value) {
    if (value === '' && type !== 'text') return remove();
    note('');
    const answer = await request('POST', route`/plugins/${id}/configure`, { key: setAs() || key, value }).catch(({ message }) => ({ message, failed: true }));
    if (answer.failed) note(answer.message);
  }
  const attributes = { 'aria-invalid': () => refusal !== '', autocapitalize: 'off', ...inputs[type] };
  const field = type === 'switch' ? switchMenu(attributes, read, set) : liveInput('input', attributes, read, set);
  return [
    h(
      'div.setting',
      {},
      h('label.setting', {}, h('span', { title: uri }, label), field),
      iconButton('close', `Unset ${label}`, remove, { disabled: () => !setAs() }),
    ),
    h('p.failure', { role: 'alert', hidden: () => !refusal }, () => refusal),
  ];
}

// A plugin does not tell what it starts with, so a switch has a third position.
function switchMenu(attributes, read, set) {
  const position = () => read() && (/^(0|n|no|off|false)$/i.test(read().trim()) ? 'false' : 'true');
  const onchange = async () => {
    await set(menu.value);
    menu.value = position();
  };
  const menu = h('select', { ...attributes, onchange }, choices([['', unset], ['true', 'on'], ['false', 'off']]));
  live(position, (now) => (menu.value = now));
  return menu;
}
