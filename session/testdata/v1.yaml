# Every key of format version 1. Later versions must go on reading this file.
version: 1
name: stage                     # the client's name
audio: {driver: null, device: "hw:1", channels: 2, rate: 48000, period: 128, block: 64, clock: Internal, monitor: true}
transport: {tempo: 96, meter: 6/8, sync: jack}

tracks:
  # The right hand.
  - name: keys
    midi: {channel: [1, 2], keys: [C2, C6], velocity: [10, 127], transpose: -12}
    gain: -6 dB                 # leaves room for the guitar
    pan: -0.25
    mute: false
    sends: {hall: -12}
    to: master
    plugins:
      - id: dx7                 # the piano
        plugin: hexter.so:hexter
        configure:
          polyphony: "16"
          monophonic: "off"
        program: 3
        controls: {Volume: -3, tuning: 442}
        gui: true
      # Only for solos.
      - {plugin: valve, bypass: true, mix: 0.5, isolate: true}

  - name: guitar
    input: [1]
    play: false
    to: direct
    plugins:
      - plugin: sc2
        inputs: {Input: 1, Sidechain: keys/2}
        outputs: [Output]

  - name: hall
    plugins: [{plugin: gverb}]  # shared

master: {gain: -1, pan: 0, mute: false, plugins: []}

connect:
  - {from: "*Keystation*", to: midi_in}

mappings:
  - {channel: 1, cc: 74, to: dx7/Volume, range: [-30, 0], pickup: true}  # the left knob
  - {cc14: 7, to: keys/gain}
  - {nrpn: 300, to: keys/send/hall}
  - {note: C1, to: valve/bypass, toggle: true}

scenes:
  - name: verse
  - name: chorus
    fade: 0.05
    tracks:
      keys: {play: false, gain: -3, pan: 0, mute: false, midi: {transpose: 0}, sends: {hall: -6}}
      master: {gain: 0}
    plugins:
      dx7: {program: {bank: 1, number: 5}, controls: {Volume: -6}, bypass: false, mix: 1}
scene_select: {channel: 16, next: {cc: 80, channel: 1}, previous: {note: C0}}
