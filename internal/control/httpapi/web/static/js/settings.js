// A plugin's configure keys, but for those of its parameters.

import { command, route } from './api.js';
import { form } from './dialog.js';
import { h, view } from './dom.js';
import { findPlugin } from './state.js';
import { toast } from './toast.js';
import { iconButton, liveInput } from './widgets.js';

export function settings(id) {
  async function set(key, value) {
    const answer = await command('POST', route`/plugins/${id}/configure`, { key, value });
    if (answer?.message) toast(`${id}: ${answer.message}`, answer.failed ? 'error' : 'note');
    return answer && !answer.failed;
  }
  const row = ({ key, value }) => {
    const read = () => findPlugin(id).configure.find((setting) => setting.key === key)?.value ?? '';
    // An input would drop the line breaks of a value that has them.
    const field = liveInput(/[\r\n]/.test(value) ? 'textarea' : 'input', {}, read, (text) => set(key, text));
    const remove = iconButton('close', `Remove ${key}`, () => command('DELETE', route`/plugins/${id}/configure/${key}`));
    return h('div.setting', {}, h('label.setting', {}, h('span', { title: key }, key), field), remove);
  };
  const field = (name, attributes) => h('input', { placeholder: name, 'aria-label': `New ${name}`, autocapitalize: 'off', spellcheck: 'false', ...attributes });
  const [key, value] = [field('key', { required: true }), field('value')];
  const adder = form(async () => (await set(key.value, value.value)) && adder.reset(), key, value, h('button', {}, 'Set'));
  adder.classList.add('setting');
  const own = () => {
    const { configure, parameters } = findPlugin(id);
    return configure.filter((setting) => !parameters.some((parameter) => parameter.set_as === setting.key));
  };
  const rows = h('div.settings');
  view(rows, () => own().map((setting) => setting.key).sort(), () => own().map(row));
  return [h('h4', {}, 'Configure keys'), rows, adder];
}
