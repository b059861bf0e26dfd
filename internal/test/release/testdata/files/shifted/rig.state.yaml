# Live changes to a session, written by dssihost. "live" is how things stand, and "file" is what the
# session file said at the time: where that has been edited since, the session file wins.
# To forget the changes, stop dssihost and delete this file.
version: 1
live:
  tracks:
    - name: track1
      default_name: true
      midi: {channel: 9}
      plugins:
        - {id: hexter, default_id: true, plugin: hexter, program: 2}
    - name: track2
      default_name: true
      gain: -4
      plugins:
        - {id: LTS, default_id: true, plugin: LTS}
    - name: track3
      default_name: true
      pan: -0.5
      plugins:
        - {id: hexter_2, default_id: true, plugin: hexter, program: 7, controls: {Volume: -9}}
        - {id: valve, default_id: true, plugin: valve}
  mappings:
    - {cc: 71, to: hexter_2/Tuning}
file:
  tracks:
    - name: track1
      default_name: true
      midi: {channel: 9}
      plugins:
        - {id: hexter, default_id: true, plugin: hexter, program: 2}
    - name: track2
      default_name: true
      plugins:
        - {id: LTS, default_id: true, plugin: LTS}
    - name: track3
      default_name: true
      plugins:
        - {id: hexter_2, default_id: true, plugin: hexter}
        - {id: valve, default_id: true, plugin: valve}
end: true
