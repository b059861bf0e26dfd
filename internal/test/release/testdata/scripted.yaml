name: held
audio: {driver: "null", period: 1024}
tracks:
  - name: keys
    midi: {channel: 1}
    gain: -1
    sends: {hall: -12}
    plugins:
      - {id: dx7, plugin: hexter, configure: {polyphony: "4"}, program: 3}
  - name: beep
    midi: {channel: 2}
    plugins:
      - {id: ts, plugin: trivial_synth}
      - {id: comp, plugin: "sc4_1882.so:sc4"}
  - name: hall
    input: [1]
    pan: 0.5
    plugins:
      - {id: duck, plugin: sc2, inputs: {Sidechain: keys}}
mappings:
  - {cc: 20, to: hall/pan}
scenes:
  - {name: verse, tracks: {hall: {gain: -6}}}
  - {name: chorus, tracks: {hall: {gain: -3}}}
