# Live changes to a session, written by dssihost. "live" is how things stand, and "file" is what the
# session file said at the time: where that has been edited since, the session file wins.
# To forget the changes, stop dssihost and delete this file.
version: 1
scene: wide
live:
  tracks:
    - name: track1
      default_name: true
      gain: -1
      plugins:
        - {id: hexter, default_id: true, plugin: hexter, controls: {Tuning: 441}}
        - {id: hexter_2, default_id: true, plugin: hexter, program: 7, controls: {Volume: -9}}
file:
  tracks:
    - name: track1
      default_name: true
      gain: -1
      plugins:
        - {id: hexter, default_id: true, plugin: hexter, controls: {Tuning: 441}}
        - {id: hexter_2, default_id: true, plugin: hexter}
dormant:
  - live:
      tracks:
        - name: track1
          default_name: true
          gain: -1
          plugins:
            - {id: hexter, default_id: true, plugin: hexter, controls: {Tuning: 441}}
            - {id: hexter_2, default_id: true, plugin: hexter}
        - name: pad
          gain: -8
          plugins:
            - {id: strings, plugin: LTS, controls: {Timbre: 0.8}}
            - {id: gverb, default_id: true, plugin: gverb, controls: {Damping: 0.1}}
      mappings:
        - {cc: 71, to: strings/Timbre}
      scenes:
        - name: wide
          fade: 0.05
          tracks:
            track1: {play: true, gain: -1, pan: 0, mute: false, midi: {}}
            pad: {play: true, gain: -8, pan: 0, mute: false, midi: {}}
            master: {gain: 0, pan: 0, mute: false}
          plugins:
            hexter: {program: 0, controls: {Tuning: 441, Volume: 0}, bypass: false, mix: 1}
            hexter_2: {program: 0, controls: {Tuning: 440, Volume: 0}, bypass: false, mix: 1}
            strings:
              controls:
                A tuning (Hz): 440
                Attack time (s): 0.2575
                Decay time (s): 0.2575
                Sustain level (%): 75
                Release time (s): 0.2
                Timbre: 0.8
              bypass: false
              mix: 1
            gverb:
              controls:
                Roomsize (m): 75.75
                Reverb time (s): 7.575
                Damping: 0.1
                Input bandwidth: 0.75
                Dry signal level (dB): -70
                Early reflection level (dB): 0
                Tail level (dB): -17.5
              bypass: false
              mix: 1
    file:
      tracks:
        - name: track1
          default_name: true
          gain: -1
          plugins:
            - {id: hexter, default_id: true, plugin: hexter, controls: {Tuning: 441}}
            - {id: hexter_2, default_id: true, plugin: hexter}
        - name: pad
          plugins:
            - {id: strings, plugin: LTS}
            - {id: gverb, default_id: true, plugin: gverb}
      scenes:
        - name: wide
          fade: 0.05
          tracks:
            track1: {play: true, gain: -1, pan: 0, mute: false, midi: {}}
            master: {gain: 0, pan: 0, mute: false}
          plugins:
            hexter: {program: 0, controls: {Tuning: 441, Volume: 0}, bypass: false, mix: 1}
            hexter_2: {program: 0, controls: {Tuning: 440, Volume: 0}, bypass: false, mix: 1}
end: true
