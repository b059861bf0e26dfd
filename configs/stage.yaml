# One keyboard on stage: a bass split, a string layer, a shared hall, three scenes.
# Needs Debian's hexter, xsynth-dssi, whysynth and swh-plugins.
#   dssihost run stage.yaml --watch
version: 1
name: stage

tracks:
  - name: bass                      # the split: left hand
    midi: {channel: 1, keys: [C-1, B2]}
    gain: -6
    plugins:
      - {id: mono, plugin: xsynth-dssi.so:Xsynth, program: VS Bass 1}

  - name: piano                     # right hand
    midi: {channel: 1, keys: [C3, G9]}
    gain: -3
    sends: {hall: -18}
    plugins:
      - {id: dx7, plugin: hexter.so:hexter, program: E.PIANO 1}

  - name: strings                   # the layer: the same keys, an octave up
    midi: {channel: 1, keys: [C3, C8], transpose: 12}
    play: false
    gain: 0
    sends: {hall: -12}
    plugins:
      - {id: pad, plugin: whysynth.so:WhySynth, program: Soft Synth Strings}

  - name: hall
    midi: {channel: none}
    gain: -3
    plugins:
      - {id: reverb, plugin: gverb, controls: {Roomsize (m): 40, Reverb time (s): 2.5}}

master:
  plugins:
    - {id: limiter, plugin: fastLookaheadLimiter, controls: {Limit (dB): -1}}

mappings:
  - {cc: 7, to: master/gain, pickup: true}
  - {cc: 11, to: strings/gain, range: [-inf, 6]}     # expression pedal
  - {cc: 74, to: mono/VCF Cutoff, pickup: true}
  - {cc: 91, to: piano/send/hall, range: [-inf, -6], pickup: true}

# Each scene sets all that another one changes, so they work in any order.
scenes:
  - name: verse                     # bass and piano
    fade: 0.1
    tracks:
      bass: {play: true}
      piano: {midi: {keys: [C3, G9]}, sends: {hall: -18}}
      strings: {play: false}
  - name: chorus                    # with strings
    fade: 0.1
    tracks:
      bass: {play: true}
      piano: {midi: {keys: [C3, G9]}, sends: {hall: -12}}
      strings: {play: true}
  - name: ballad                    # piano on every key, in more hall
    fade: 1
    tracks:
      bass: {play: false}
      piano: {midi: {keys: [C-1, G9]}, sends: {hall: -6}}
      strings: {play: false}

scene_select:
  channel: 16                       # program changes 0, 1 and 2
  next: {cc: 80}
  previous: {cc: 81}
