# A General MIDI sound module: a soundfont on all 16 channels, with drums on 10.
# Needs Debian's fluidsynth-dssi, timgm6mb-soundfont and swh-plugins.
#   dssihost run gm.yaml
#   dssihost render gm.yaml --midi song.mid -o song.wav
version: 1
name: gm

x-synth: &synth
  plugin: fluidsynth-dssi.so
  configure: {load: /usr/share/sounds/sf2/default-GM.sf2}   # or any other .sf2
  program: 0
  banks: gm   # bank selects and drum kits as GM, GS, XG and GM2 files mean them

tracks:
  - {name: part1, midi: {channel: 1}, plugins: [{<<: *synth, id: synth1}]}
  - {name: part2, midi: {channel: 2}, plugins: [{<<: *synth, id: synth2}]}
  - {name: part3, midi: {channel: 3}, plugins: [{<<: *synth, id: synth3}]}
  - {name: part4, midi: {channel: 4}, plugins: [{<<: *synth, id: synth4}]}
  - {name: part5, midi: {channel: 5}, plugins: [{<<: *synth, id: synth5}]}
  - {name: part6, midi: {channel: 6}, plugins: [{<<: *synth, id: synth6}]}
  - {name: part7, midi: {channel: 7}, plugins: [{<<: *synth, id: synth7}]}
  - {name: part8, midi: {channel: 8}, plugins: [{<<: *synth, id: synth8}]}
  - {name: part9, midi: {channel: 9}, plugins: [{<<: *synth, id: synth9}]}
  - {name: drums, midi: {channel: 10}, plugins: [{<<: *synth, id: kit, program: {bank: 128, number: 0}}]}
  - {name: part11, midi: {channel: 11}, plugins: [{<<: *synth, id: synth11}]}
  - {name: part12, midi: {channel: 12}, plugins: [{<<: *synth, id: synth12}]}
  - {name: part13, midi: {channel: 13}, plugins: [{<<: *synth, id: synth13}]}
  - {name: part14, midi: {channel: 14}, plugins: [{<<: *synth, id: synth14}]}
  - {name: part15, midi: {channel: 15}, plugins: [{<<: *synth, id: synth15}]}
  - {name: part16, midi: {channel: 16}, plugins: [{<<: *synth, id: synth16}]}

master:
  plugins:   # FluidSynth leaves a lot of headroom, and the limiter catches the loudest songs
    - {id: limiter, plugin: fastLookaheadLimiter, controls: {Input gain (dB): 6, Limit (dB): -1}}
