// Requests to the daemon.

import { toast } from './toast.js';

const tokenKey = 'dssihost-token';
let token = '';
try {
  token = localStorage.getItem(tokenKey) ?? '';
} catch {
  // Storage is switched off: the token is asked for on each visit.
}

export const hasToken = () => token !== '';

export function setToken(text) {
  token = text;
  try {
    localStorage.setItem(tokenKey, text);
  } catch {
    // As above.
  }
}

// route is a template tag that encodes the names in a path.
export const route = (parts, ...names) => String.raw(parts, ...names.map(encodeURIComponent));

// open returns a successful response, or throws the daemon's reason.
export async function open(method, path, body, options) {
  const headers = { 'Content-Type': 'application/json' };
  if (token) headers.Authorization = `Bearer ${token}`;
  const response = await fetch(`api/v1${path}`, { method, headers, body: JSON.stringify(body), ...options }).catch(() => {
    throw new Error('The daemon does not answer.');
  });
  if (response.ok) return response;
  const failure = await response.json().catch(() => ({ error: response.statusText }));
  throw Object.assign(new Error(failure.error), { status: response.status });
}

export async function request(method, path, body, options) {
  const response = await open(method, path, body, options);
  return response.status === 204 ? {} : response.json();
}

// command is a request that shows its failure, and then yields null.
export const command = (...what) => request(...what).catch((error) => (toast(error.message, 'error'), null));

// Requests can overtake each other, so values and MIDI each go one at a time.

const unsent = new Map();
let sending = false;

// setValue skips the values that a newer one replaces while it waits.
export async function setValue(target, value) {
  unsent.set(target, value);
  if (sending) return;
  sending = true;
  for (const [next, latest] of unsent) {
    unsent.delete(next);
    await command('PUT', route`/values/${next}`, { value: latest });
  }
  sending = false;
}

let lastMessage = Promise.resolve();

// keepalive lets a note-off outlive the page.
export function sendMIDI(bytes, plugin) {
  lastMessage = lastMessage.then(() => command('POST', '/midi', { bytes, plugin }, { keepalive: true }));
}
