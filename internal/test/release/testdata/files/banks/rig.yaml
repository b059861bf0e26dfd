version: 1
tracks:
  - name: kit
    midi: {channel: 10}
    plugins:
      - {id: kit, plugin: fluidsynth-dssi, banks: gm, program: {bank: 128, number: 8}, configure: {load: /usr/share/sounds/sf2/TimGM6mb.sf2}}
master:
  plugins:
    - {id: click, plugin: fluidsynth-dssi, banks: gm}
