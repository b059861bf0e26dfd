# Live changes to a session, written by dssihost. "live" is how things stand, and "file" is what the
# session file said at the time: where that has been edited since, the session file wins.
# To forget the changes, stop dssihost and delete this file.
version: 1
live:
  tracks:
    - name: kit
      midi: {channel: 10}
      plugins:
        - id: kit
          plugin: fluidsynth-dssi
          configure: {load: /usr/share/sounds/sf2/TimGM6mb.sf2}
          program: {bank: 128, number: 24}
          banks: gm
  master:
    plugins:
      - {id: click, plugin: fluidsynth-dssi, banks: gm}
file:
  tracks:
    - name: kit
      midi: {channel: 10}
      plugins:
        - id: kit
          plugin: fluidsynth-dssi
          configure: {load: /usr/share/sounds/sf2/TimGM6mb.sf2}
          program: {bank: 128, number: 8}
          banks: gm
  master:
    plugins:
      - {id: click, plugin: fluidsynth-dssi, banks: gm}
end: true
