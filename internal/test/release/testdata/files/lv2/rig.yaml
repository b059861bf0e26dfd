version: 1
audio: {driver: "null"}
tracks:
  - name: piano
    midi: {channel: 1}
    plugins:
      - {id: tines, plugin: http://drobilla.net/plugins/mda/EPiano, program: Bright, controls: {overdrive: 0.25}}
  - name: brass
    midi: {channel: 2}
    plugins:
      - {id: font, plugin: "urn:ardour:a-fluidsynth", configure: {sf2file: /usr/share/sounds/sf2/TimGM6mb.sf2}}
  - name: other
    plugins:
      - {id: params, plugin: http://lv2plug.in/plugins/eg-params, state: start.ttl, configure: {float: "0.5"}}
master:
  plugins:
    - {id: level, plugin: http://lv2plug.in/plugins/eg-amp, state: quiet.ttl}
