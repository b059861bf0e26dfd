// The scene buttons.

import { command, route } from './api.js';
import { askText, confirmed, menu } from './dialog.js';
import { h, view } from './dom.js';
import { sameName, state } from './state.js';
import { toast } from './toast.js';
import { iconButton } from './widgets.js';

export const mountScenes = (root) => view(root, () => state.status.scenes, build);

function build() {
  const { scenes } = state.status;
  const button = (scene, index) =>
    h(
      'button.scene',
      { 'aria-label': `Scene ${scene}`, 'aria-pressed': () => state.status.scene === scene, onclick: () => command('POST', '/scene', { scene }) },
      h('small', {}, String(index)),
      h('span', {}, scene),
    );
  return [
    h('div.scene-list', { 'data-scroll': 'scenes' }, scenes.map(button), !scenes.length && h('p.hint', {}, 'No scenes yet. Set up a sound, then store it with +.')),
    h('div.scene-tools', {}, iconButton('plus', 'Store a new scene', storeNew), scenes.length > 0 && iconButton('more', 'Edit scenes', edit)),
  ];
}

async function storeNew() {
  const name = await askText({ title: 'Store a scene', hint: 'It holds the mixer, programs and controls as they are now.', label: 'Name', action: 'Store' });
  if (name) store(name);
}

async function store(name) {
  const exists = state.status.scenes.some((scene) => sameName(scene, name));
  if (exists && !(await confirmed(`Replace ${name}?`, 'The scene takes the values that are playing now.', 'Replace'))) return;
  if (await command('PUT', route`/scenes/${name}`)) toast(`Stored ${name}.`);
}

function edit() {
  const remove = async (name) =>
    (await confirmed(`Remove ${name}?`, 'Later scenes move up by one program number.', 'Remove')) && command('DELETE', route`/scenes/${name}`);
  const editOne = (name) => menu(name, [['Replace with the live values', () => store(name)], ['Remove', () => remove(name)]]);
  menu('Edit a scene', state.status.scenes.map((name) => [name, () => editOne(name)]));
}
