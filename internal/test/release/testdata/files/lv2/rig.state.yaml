# Live changes to a session, written by dssihost. "live" is how things stand, and "file" is what the
# session file said at the time: where that has been edited since, the session file wins.
# To forget the changes, stop dssihost and delete this file, and its .d folder if it has one.
version: 1
live:
  tracks:
    - name: piano
      midi: {channel: 1}
      plugins:
        - {id: tines, plugin: http://drobilla.net/plugins/mda/EPiano, program: Mellow}
    - name: other
      plugins:
        - id: params
          plugin: http://lv2plug.in/plugins/eg-params
          state: start.ttl
          configure: {float: "0.5", string: "a \"text\""}
  master:
    plugins:
      - {id: level, plugin: http://lv2plug.in/plugins/eg-amp, state: quiet.ttl, mix: 0.5}
file:
  tracks:
    - name: piano
      midi: {channel: 1}
      plugins:
        - id: tines
          plugin: http://drobilla.net/plugins/mda/EPiano
          program: Bright
          controls: {overdrive: 0.25}
    - name: other
      plugins:
        - id: params
          plugin: http://lv2plug.in/plugins/eg-params
          state: start.ttl
          configure: {float: "0.5"}
  master:
    plugins:
      - {id: level, plugin: http://lv2plug.in/plugins/eg-amp, state: quiet.ttl}
end: true
