// Plays the master in the browser. It queues buffers, because an AudioWorklet needs HTTPS.

import { open } from './api.js';
import { state, update } from './state.js';
import { toast } from './toast.js';

const headerSize = 44;
const cushion = 0.15; // seconds in hand against a jittery network
const longestDelay = 0.6;

let listener = null;

export async function toggleListening() {
  if (listener) return listener.abort();
  const { signal } = (listener = new AbortController());
  update({ listening: true });
  let audio;
  try {
    // Made before any await: browsers let only a gesture start sound.
    audio = new AudioContext({ sampleRate: state.status.rate || undefined });
    let response = await open('GET', '/audio', undefined, { signal });
    while (!signal.aborted) {
      // The stream ends with a new rate, or a daemon that restarts.
      if (response) await play(audio, response.body.getReader()).catch(() => {});
      if (!signal.aborted) await new Promise((resume) => setTimeout(resume, 500));
      response = await open('GET', '/audio', undefined, { signal }).catch(() => null);
    }
  } catch (error) {
    if (!signal.aborted) toast(error.message, 'error');
  }
  audio?.close();
  listener = null;
  update({ listening: false });
}

async function play(audio, reader) {
  let bytes = new Uint8Array();
  const readUpTo = async (size) => {
    while (bytes.length < size) {
      const { value, done } = await reader.read();
      if (done) return false;
      const joined = new Uint8Array(bytes.length + value.length);
      joined.set(bytes);
      joined.set(value, bytes.length);
      bytes = joined;
    }
    return true;
  };
  const take = (size) => {
    const taken = bytes.slice(0, size).buffer;
    bytes = bytes.subarray(size);
    return taken;
  };

  if (!(await readUpTo(headerSize))) return;
  const header = new DataView(take(headerSize));
  const channels = header.getUint16(22, true);
  const rate = header.getUint32(24, true);
  const frames = Math.round(rate / 50);
  const size = frames * channels * Float32Array.BYTES_PER_ELEMENT;
  // Time is counted in whole frames, or the joins between buffers would click.
  for (let next = 0; await readUpTo(size); ) {
    const samples = new Float32Array(take(size));
    const now = Math.ceil(audio.currentTime * rate);
    if (next <= now) next = now + Math.round(cushion * rate);
    if (next > now + longestDelay * rate) continue;
    const source = new AudioBufferSourceNode(audio, { buffer: firstTwoChannels(audio, samples, channels, rate) });
    source.connect(audio.destination);
    source.start(next / rate);
    next += frames;
  }
}

function firstTwoChannels(audio, samples, channels, rate) {
  const buffer = audio.createBuffer(Math.min(channels, 2), samples.length / channels, rate);
  for (let channel = 0; channel < buffer.numberOfChannels; channel++) {
    const out = buffer.getChannelData(channel);
    for (let i = 0; i < out.length; i++) out[i] = samples[i * channels + channel];
  }
  return buffer;
}
