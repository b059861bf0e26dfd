audio: {driver: "null"}
tracks:
  - plugins: [{plugin: hexter, controls: {Tuning: 441}}, hexter]
    gain: -1
  - name: pad
    plugins: [{id: strings, plugin: LTS}, gverb]
scene_select: {next: {nrpn: 1001}, previous: {note: D1}}
scenes:
  - name: wide
    fade: 0.05
    tracks:
      track1: {play: true, gain: -1, pan: 0, mute: false, midi: {}}
      master: {gain: 0, pan: 0, mute: false}
    plugins:
      hexter: {program: 0, controls: {Tuning: 441, Volume: 0}, bypass: false, mix: 1}
      hexter_2: {program: 0, controls: {Tuning: 440, Volume: 0}, bypass: false, mix: 1}
master: {gain: -2}
