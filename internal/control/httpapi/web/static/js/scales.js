// A scale places values on a slider: position and value convert between the
// two, nudge takes steps from a value, and format and parse go to and from text.

const silence = -144;
const loudest = 12;
const decibelsPerDecade = 70;

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const round = (value, step) => Number((Math.round(value / step) * step).toPrecision(12));
const parse = (text) => Number.parseFloat(text.replace('−', '-').replace(',', '.'));

export const gainScale = {
  min: silence,
  max: loudest,
  position: (gain) => (gain <= silence ? 0 : Math.min(1, 10 ** ((gain - loudest) / decibelsPerDecade))),
  value: (position) => Math.max(silence, round(loudest + decibelsPerDecade * Math.log10(Math.max(position, 1e-3)), 0.1)),
  nudge(gain, steps) {
    const next = Math.max(gain, -70.5) + steps / 2;
    return next < -70 ? silence : Math.min(round(next, 0.1), Math.max(loudest, gain));
  },
  format: (gain) => (gain <= silence ? '-∞' : (gain > 0 ? '+' : '') + gain.toFixed(1)),
  parse: (text) => (/^[-−](inf|∞)/i.test(text.trim()) ? silence : parse(text)),
};

function linear(min, max, step) {
  const span = max - min || 1;
  return {
    min,
    max,
    origin: min < 0 && max > 0 ? -min / span : 0,
    position: (value) => clamp((value - min) / span, 0, 1),
    value: (position) => (position <= 0 ? min : position >= 1 ? max : clamp(round(min + position * span, step), min, max)),
    nudge: (value, steps) => clamp(round(value + (steps * span) / 100, step), min, max),
    format: significant,
    parse,
  };
}

// A logarithm cannot reach 0, so a range from 0 covers four decades and then jumps there.
function logarithmic(min, max) {
  const floor = min > 0 ? min : max / 1e4;
  const position = (value) => clamp(Math.log(Math.max(value, floor) / floor) / Math.log(max / floor), 0, 1);
  const value = (at) => (at <= 0 ? min : at >= 1 ? max : clamp(Number((floor * (max / floor) ** at).toPrecision(4)), min, max));
  return { min, max, position, value, nudge: (from, steps) => value(position(from) + steps / 100), format: significant, parse };
}

function whole(scale) {
  const fit = (value) => clamp(Math.round(value), Math.ceil(scale.min), Math.floor(scale.max));
  return { ...scale, value: (position) => fit(scale.value(position)), nudge: (value, steps) => fit(value + steps) };
}

function significant(value) {
  const size = Math.abs(value);
  if (size >= 1e7 || (size > 0 && size < 1e-3)) return value.toExponential(2); // or it would not fit its field
  return String(size >= 1000 ? Math.round(value) : Number(value.toPrecision(4)));
}

export const panScale = {
  ...linear(-1, 1, 0.02),
  format: (pan) => (Math.abs(pan) < 0.005 ? 'C' : (pan < 0 ? 'L' : 'R') + Math.round(Math.abs(pan) * 100)),
};

export const mixScale = { ...linear(0, 1, 0.01), format: (mix) => String(Math.round(mix * 100)), parse: (text) => parse(text) / 100 };

// Many LV2 gains run from about 0 to 64 with no hint. On an even scale, 1 would be a step from the end.
const isCrowded = ({ symbol, integer, output, min, max, default: initial }) => symbol && !integer && !output && initial > min && initial - min < (max - min) / 50;

export function portScale(port) {
  const { min, max, integer } = port;
  const wantsLog = port.logarithmic || isCrowded(port);
  const step = 10 ** Math.floor(Math.log10(Math.abs(max - min) / 500 || 1));
  const scale = wantsLog && min >= 0 && max > min ? logarithmic(min, max) : linear(min, max, integer ? 1 : step);
  return integer ? whole(scale) : scale;
}

// inDecibels shows and reads the factors of a scale as gains.
export const inDecibels = (scale) => ({
  ...scale,
  format: (factor) => gainScale.format(20 * Math.log10(Math.abs(factor))),
  parse: (text) => (gainScale.parse(text) <= silence ? 0 : 10 ** (parse(text) / 20)),
});

const unitAtEnd = /^(.*\S)\s*[([]\s*(dB\w{0,2}|k?Hz|ms(?:ec)?|s|secs?|seconds|%|m|cm|bpm|cents?|ct|semitones?|st|oct(?:aves?)?|deg(?:rees)?|samples)\s*[)\]]$/i;
const shortUnits = { seconds: 's', secs: 's', sec: 's', msec: 'ms', semitones: 'st', semitone: 'st', octaves: 'oct', octave: 'oct', degrees: '°', cents: 'ct', samples: 'smp' };

// splitUnit takes "Cutoff (Hz)" apart: a port's name is the only place that LADSPA has for a unit.
export function splitUnit(name) {
  const [, label = name, unit = ''] = unitAtEnd.exec(name) ?? [];
  return { label, unit: shortUnits[unit.toLowerCase()] ?? unit };
}
