# The demo: three synths on MIDI channels 1 to 3, and a reverb that they share.
#   dssihost run configs/demo.yaml --midi configs/demo.mid --loop
version: 1
name: demo

tracks:
  - name: piano
    midi: {channel: 1}
    gain: -3
    pan: -0.2
    sends: {hall: -12}
    plugins:
      - id: dx7
        plugin: hexter.so:hexter
        program: 10

  - name: bass
    midi: {channel: 2}
    gain: -9
    plugins:
      - id: xsynth
        plugin: xsynth-dssi.so:Xsynth

  - name: lead
    midi: {channel: 3}
    gain: -9
    pan: 0.2
    sends: {hall: -9}
    plugins:
      - id: whysynth
        plugin: whysynth.so:WhySynth

  - name: hall
    gain: -3
    plugins:
      - id: reverb
        plugin: gverb

mappings:
  - {cc: 7, channel: 1, to: piano/gain, pickup: true}
  - {cc: 91, to: hall/gain}

scenes:
  - name: band
    fade: 0.2
    tracks: {bass: {play: true}, lead: {play: true}, hall: {gain: -3}}
  - name: solo
    fade: 0.2
    tracks: {bass: {play: false}, lead: {play: false}, hall: {gain: 0}}
