// Short messages that go away by themselves.

import { h } from './dom.js';

const lifetime = { note: 3000, error: 8000 };

export function toast(text, kind = 'note') {
  const shelf = document.getElementById('toasts');
  if ([...shelf.children].some((other) => other.textContent === text)) return;
  const message = h(`p.toast.${kind}`, { onclick: () => message.remove() }, text);
  shelf.append(message);
  setTimeout(() => message.remove(), lifetime[kind]);
}
