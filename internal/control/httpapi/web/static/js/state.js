// The page's copy of the daemon's state, and what the user has chosen to look at.

import { refresh } from './dom.js';

export const state = {
  status: null,
  meters: null,
  health: null,
  connected: false,
  selected: null, // a plugin's id
  tab: 'mixer',
  learnMode: false,
  listening: false,
};

export function update(changes) {
  Object.assign(state, changes);
  refresh();
}

export const sameName = (a, b) => a.toLowerCase() === b.toLowerCase();
export const allTracks = () => [...state.status.tracks, state.status.master];
export const findTrack = (name) => allTracks().find((track) => sameName(track.name, name));
export const findPlugin = (id) => state.status.plugins.find((plugin) => plugin.id === id);
export const selectedPlugin = () => findPlugin(state.selected) ?? state.status.plugins[0];
export const pluginHealth = (id) => state.health?.plugins.find((plugin) => plugin.id === id);
export const isFaulty = (plugin) => plugin.state !== 'running' && plugin.state !== 'loading';

// readings are the load, the xruns and the transport.
export const readings = () => state.meters ?? state.status;

export function selectPlugin(id) {
  update({ selected: id, tab: 'plugin' });
}

// pluginShape makes a view's shape from a part of find()'s plugin that only a new
// status changes, and that is too large to compare 20 times a second.
export function pluginShape(find, part) {
  let known = { version: 0 };
  return () => {
    const plugin = find();
    if (plugin !== known.plugin) {
      const signature = plugin && JSON.stringify(part(plugin));
      known = { plugin, signature, version: known.version + (signature === known.signature ? 0 : 1) };
    }
    return known.version;
  };
}

// Ports are indexed once for each status: a plugin may have a thousand.
let portsByPlugin = new Map();
export const findPort = (id, number) => portsByPlugin.get(id)?.get(number);

// receive takes one event of the daemon's stream.
export function receive(event, data) {
  if (event === 'status') {
    state.status = data;
    portsByPlugin = new Map(data.plugins.map((plugin) => [plugin.id, new Map(plugin.ports.map((port) => [port.number, port]))]));
  } else if (event === 'meters') {
    state.meters = data;
  } else if (event === 'health') {
    state.health = data;
    Object.assign(state.status, { unsaved: data.unsaved, dropped_events: data.dropped_events, engine: data.engine });
  } else if (event === 'change') {
    applyChange(data);
  }
  refresh();
}

// Other kinds of change are followed by a new status.
function applyChange(change) {
  const plugin = findPlugin(change.plugin);
  if (change.kind === 'mixer') {
    applyMixer(change, plugin);
  } else if (change.kind === 'control' || change.kind === 'output') {
    const port = findPort(change.plugin, change.port);
    if (port) port.value = change.value;
  } else if (plugin && change.kind === 'program') {
    plugin.program = { bank: change.bank, number: change.number };
  } else if (plugin && change.kind === 'configure') {
    const setting = plugin.configure.find(({ key }) => key === change.key);
    if (setting) setting.value = change.text;
    else plugin.configure.push({ key: change.key, value: change.text });
  }
}

function applyMixer({ target, value }, plugin) {
  const [owner, field, destination] = target.split('/');
  const subject = plugin ?? findTrack(owner);
  if (!subject) return;
  if (field === 'send') {
    const send = subject.sends.find(({ to }) => sameName(to, destination));
    if (send) send.gain = value;
  } else {
    subject[field] = typeof subject[field] === 'boolean' ? value !== 0 : value;
  }
}
