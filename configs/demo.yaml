# A trio: electric piano, bass and lead on MIDI channels 1 to 3, in one hall.
# Needs Debian's hexter, xsynth-dssi, whysynth and swh-plugins.
#   dssihost run demo.yaml --midi demo.mid --loop
version: 1
name: demo

tracks:
  - name: piano
    midi: {channel: 1}
    gain: -5
    pan: -0.2
    sends: {hall: -12}
    plugins:
      - id: dx7
        plugin: hexter.so:hexter
        program: E.PIANO 1

  - name: bass
    midi: {channel: 2}
    gain: 2
    plugins:
      - id: xsynth
        plugin: xsynth-dssi.so:Xsynth
        program: VS Bass 1

  - name: lead
    midi: {channel: 3}
    gain: 0
    pan: 0.2
    sends: {hall: -9}
    plugins:
      - id: whysynth
        plugin: whysynth.so:WhySynth
        program: amSynth Lazy Moon Lead

  - name: hall
    gain: -3
    plugins:
      - id: reverb
        plugin: gverb
        controls:
          Roomsize (m): 40
          Reverb time (s): 2.8
          Early reflection level (dB): -12
          Tail level (dB): -7

mappings:
  - {cc: 7, channel: 1, to: piano/gain, range: [-40, 0], pickup: true}
  - {cc: 91, to: hall/gain, range: [-40, 0]}

scenes:
  - name: band
    fade: 0.2
    tracks: {bass: {play: true}, lead: {play: true}, hall: {gain: -3}}
  - name: solo
    fade: 0.2
    tracks: {bass: {play: false}, lead: {play: false}, hall: {gain: 0}}
