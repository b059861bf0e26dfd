# Live changes to a session, written by dssihost. "live" is how things stand, and "file" is what the
# session file said at the time: where that has been edited since, the session file wins.
# To forget the changes, stop dssihost and delete this file.
version: 1
scene: chorus
live:
  transport: {tempo: 101.5}
  tracks:
    - name: keys
      midi: {channel: [1, 2], keys: [C2, C6], velocity: [10, 127], transpose: -12}
      gain: -.inf
      pan: -0.25
      sends: {hall: -12}
      plugins:
        - id: dx7
          plugin: hexter.so:hexter
          configure: {monophonic: "off", patch: !!binary /wE=, polyphony: "8"}
          program: {bank: 1, number: 2}
          controls: {Volume: 0.1}
          gui: true
    - name: hall
      plugins:
        - {id: plate, plugin: caps.so:Plate}
  mappings:
    - {channel: 2, cc: 11, to: plate/mix}
  scenes:
    - {name: end, tracks: {hall: {mute: true}}}
file:
  transport: {tempo: 96}
  tracks:
    - name: keys
      midi: {channel: [1, 2], keys: [C2, C6], velocity: [10, 127], transpose: -12}
      gain: -6
      pan: -0.25
      sends: {hall: -12}
      plugins:
        - id: dx7
          plugin: hexter.so:hexter
          configure: {polyphony: "16", monophonic: "off"}
          program: 3
          controls: {Volume: -3, tuning: 442}
          gui: true
    - name: hall
      plugins:
        - {id: gverb, default_id: true, plugin: gverb}
  mappings:
    - {channel: 1, cc: 74, to: dx7/Volume, range: [-30, 0], pickup: true}
end: true
