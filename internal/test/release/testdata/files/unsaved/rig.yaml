# A rig that uses every key.
version: 1
name: held
audio: {driver: "null", device: silent, channels: 2, rate: 44.1 kHz, period: 512, block: 128, clock: Internal, monitor: true}
transport: {tempo: 96, meter: 6/8, sync: jack}
x-quiet: &quiet -18

tracks:
  # The left hand.
  - name: keys
    midi: {channel: [1, 3], keys: [C2, C6], velocity: [10, 120], transpose: -12}
    gain: -4 dB    # leaves headroom
    pan: -25%
    sends: {hall: *quiet}
    plugins:
      - id: dx7
        plugin: hexter.so:hexter
        configure: {polyphony: "16", monophonic: "off"}
        program: {bank: 0, number: 3}
        controls: {Volume: -3}
        gui: true
  - name: Flöte
    midi: {channel: 2}
    play: false
    mute: true
    to: hall
    plugins:
      - {id: lead, plugin: hexter, program: {name: MARIMBA, bank: 0, number: 12}, isolate: true}
  - name: guitar
    midi: {channel: none}
    input: [1, 2]
    to: direct
    plugins:
      - id: duck
        plugin: sc2
        inputs: {Input: 1, Sidechain: keys/1}
        outputs: [Output, Output]
        bypass: true
        mix: 0.75
      - valve
  - name: hall
    plugins: [gverb]
  - gain: -inf
    plugins:
      - {plugin: amsynth, program: {bank: 1, number: 2}}

master:
  gain: -1.5
  pan: 0.125
  mute: true
  plugins:
    - id: click
      plugin: hexter
      configure: {polyphony: "2"}
      program: {name: XYLOPHONE, bank: 0, number: 13}
      controls: {Tuning: 442}
      gui: true
      bypass: true
      mix: 50%
      isolate: true
    - {plugin: amsynth, program: {bank: 1, number: 4}}
    - {id: glue, plugin: sc2, inputs: {Input: all, Sidechain: none}, outputs: [Output]}

connect:
  - {from: "*Keystation*", to: midi_in}

mappings:
  - {channel: 1, cc: 7, to: keys/gain, range: [-inf, 0], pickup: true}
  - {cc14: 1, to: dx7/Volume}
  - {nrpn: 300, to: keys/send/hall}
  - {note: C1, to: duck/bypass, toggle: true}

scenes:
  - name: verse
    fade: 50 ms
    tracks:
      keys: {play: true, gain: -9, pan: 0.5, mute: false, sends: {hall: -24}, midi: {channel: 4, keys: [C3, C5], velocity: [20, 100], transpose: 7}}
    plugins:
      dx7: {program: {name: CARIBIC 2, bank: 0, number: 11}, controls: {Volume: -6}, bypass: false, mix: 0.5}
      amsynth: {program: {bank: 1, number: 5}}
  - {name: chorus, tracks: {master: {gain: -3}}}

scene_select: {channel: 16, next: {cc14: 21, channel: 15}, previous: {nrpn: 1000, channel: 14}}
