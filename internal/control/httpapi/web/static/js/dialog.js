// Modal dialogs.

import { h } from './dom.js';
import { iconButton, labelled } from './widgets.js';

// dialog shows build(close), and yields what close was given, or undefined if it was dismissed.
export function dialog(title, build, kind = 'plain') {
  return new Promise((resolve) => {
    let answer;
    const close = (value) => {
      answer = value;
      box.close();
    };
    const box = h(
      `dialog.${kind}`,
      {
        'aria-label': title,
        onclose: () => (box.remove(), resolve(answer)),
        onmousedown: (event) => event.target === box && close(),
      },
      h('div.dialog-head', {}, h('h2', {}, title), iconButton('close', 'Close', () => close())),
      h('div.dialog-body', {}, build(close)),
    );
    document.body.append(box);
    box.showModal();
  });
}

export const form = (submit, ...children) => h('form', { onsubmit: (event) => (event.preventDefault(), submit()) }, children);

export function askText({ title, hint, label, action, input }) {
  const field = h('input', { required: true, autofocus: true, autocomplete: 'off', autocapitalize: 'off', ...input });
  return dialog(title, (close) =>
    form(
      () => close(field.value.trim()),
      hint && h('p.hint', {}, hint),
      labelled(label, field),
      h('div.actions', {}, h('button.primary', {}, action)),
    ),
  );
}

export const confirmed = (title, consequence, action) =>
  dialog(title, (close) => [
    h('p.hint', {}, consequence),
    h(
      'div.actions',
      {},
      h('button', { autofocus: true, onclick: () => close() }, 'Cancel'),
      h('button.danger', { onclick: () => close(true) }, action),
    ),
  ]);

// menu takes [label, act] pairs, and skips those that are false.
export async function menu(title, entries) {
  const chosen = await dialog(
    title,
    (close) => entries.filter(Boolean).map(([label, act], i) => h('button', { autofocus: i === 0, onclick: () => close(act) }, label)),
    'menu',
  );
  chosen?.();
}
