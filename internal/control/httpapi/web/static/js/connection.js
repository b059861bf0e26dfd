// Keeps the stream of events open. It is read with fetch, because EventSource cannot send a token.

import { hasToken, open, setToken } from './api.js';
import { askText } from './dialog.js';
import { receive, state, update } from './state.js';
import { toast } from './toast.js';

const retryDelay = 1000;
const longestSilence = 6000; // the daemon sends something every 2 s

// stayConnected calls start once, when the first status has come.
export async function stayConnected(start) {
  const take = (event, data) => {
    const isFirst = !state.status;
    receive(event, data);
    state.connected = true;
    if (isFirst) start();
  };
  for (;;) {
    const error = await follow(take).catch((reason) => reason);
    if (document.hidden) {
      await new Promise((resume) => document.addEventListener('visibilitychange', resume, { once: true }));
      continue;
    }
    update({ connected: false, meters: null });
    if (error?.status === 429) toast(error.message, 'error');
    if (error?.status === 401) await askForToken();
    else await new Promise((resume) => setTimeout(resume, retryDelay));
  }
}

async function askForToken() {
  const token = await askText({
    title: 'Enter the token',
    hint: hasToken() ? 'The daemon refused that token.' : 'This daemon was started with a token. This browser will remember it.',
    label: 'Token',
    action: 'Connect',
    input: { type: 'password', autocomplete: 'current-password', pattern: '\\s*[!-~]+\\s*' },
  });
  if (token) setToken(token);
}

async function follow(take) {
  const stream = new AbortController();
  const abort = () => stream.abort();
  // A browser has six connections for all its tabs, so a hidden tab gives its own back.
  document.addEventListener('visibilitychange', () => document.hidden && abort(), { signal: stream.signal });
  let watchdog = setTimeout(abort, longestSilence);
  try {
    const response = await open('GET', '/events?meters=true', undefined, { signal: stream.signal });
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    for (let rest = ''; ; ) {
      const { value, done } = await reader.read();
      if (done) return;
      clearTimeout(watchdog);
      watchdog = setTimeout(abort, longestSilence);
      const events = (rest + value).split('\n\n');
      rest = events.pop();
      for (const event of events) {
        const [, name, data] = /^event: (\w+)\ndata: (.*)$/s.exec(event);
        take(name, JSON.parse(data));
      }
    }
  } finally {
    clearTimeout(watchdog);
    abort();
  }
}
