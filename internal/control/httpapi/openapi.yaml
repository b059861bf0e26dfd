openapi: 3.1.0
info:
  title: dssihost
  version: "1"
  description: |
    Remote control of a running dssihost. Names of tracks, plugins, ports and scenes match in any
    letter case, and are percent-encoded in paths. A request body is one JSON object of at most
    4 MiB, with no unknown field and no null. Replies and events may gain fields.
servers:
  - url: /
security:
  - {}
  - token: []

paths:
  /api/v1/status:
    get:
      operationId: getStatus
      summary: Read the whole daemon.
      responses:
        "200":
          description: The status.
          content: {application/json: {schema: {$ref: "#/components/schemas/Status"}}}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/meters:
    get:
      operationId: getMeters
      summary: "Read the levels, the load and the song position."
      responses:
        "200":
          description: The latest readings.
          content: {application/json: {schema: {$ref: "#/components/schemas/Meters"}}}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/events:
    get:
      operationId: streamEvents
      summary: "Follow every change, from any source."
      description: >-
        The first event is `status` (a Status). Then come `change` (a Change) as things happen, `health` (a
        Health) every 2 s and, if asked for, `meters` (a Meters) 20 times a second. A new `status` follows
        changes of the kinds plugin, scene, rig and status, and replaces the changes that a slow client has
        missed. At most 64 of these streams are open at once.
      parameters: [{name: meters, in: query, schema: {type: boolean, default: false}}]
      responses:
        "200":
          description: "Server-sent events, each with one line of JSON."
          content: {text/event-stream: {}}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/audio:
    get:
      operationId: streamAudio
      summary: Listen to the master.
      description: >-
        The stream ends when the rate or the number of channels changes. A client that falls about a second
        behind loses audio. At most 8 of these streams are open at once.
      responses:
        "200":
          description: A WAV file of 32-bit floats with no end.
          content: {audio/wav: {}}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/catalog:
    get:
      operationId: listInstalled
      summary: List the plugins that can be added.
      responses:
        "200":
          description: The installed plugins.
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Installed"}}}}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/values/{target}:
    parameters: [{$ref: "#/components/parameters/target"}]
    get:
      operationId: getValue
      summary: Read a control or a mixer value.
      responses:
        "200":
          description: The value.
          content: {application/json: {schema: {$ref: "#/components/schemas/Value"}}}
        default: {$ref: "#/components/responses/Failure"}
    put:
      operationId: setValue
      summary: Set a control or a mixer value.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewValue"}}}
      responses:
        "200":
          description: The value as the daemon now holds it.
          content: {application/json: {schema: {$ref: "#/components/schemas/Value"}}}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/midi:
    post:
      operationId: sendMIDI
      summary: Play one MIDI message.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/MIDIMessage"}}}
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/panic:
    post:
      operationId: panic
      summary: End every note.
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/transport:
    get:
      operationId: getTransport
      summary: Read the song position.
      responses:
        "200":
          description: The transport.
          content: {application/json: {schema: {$ref: "#/components/schemas/Transport"}}}
        default: {$ref: "#/components/responses/Failure"}
    patch:
      operationId: changeTransport
      summary: "Play, stop, locate or set the tempo."
      description: >-
        The steps are taken in the order tempo, stop, locate, play, up to the first that fails.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/TransportChange"}}}
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/tracks:
    get:
      operationId: listTracks
      summary: "List the tracks, without the master."
      responses:
        "200":
          description: "The tracks, in order."
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Track"}}}}
        default: {$ref: "#/components/responses/Failure"}
    post:
      operationId: addTrack
      summary: Add an empty track.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewTrack"}}}
      responses:
        "201":
          description: The new track.
          content: {application/json: {schema: {$ref: "#/components/schemas/Track"}}}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/tracks/{track}:
    parameters: [{$ref: "#/components/parameters/track"}]
    get:
      operationId: getTrack
      summary: "Read a track, or the master."
      responses:
        "200":
          description: The track.
          content: {application/json: {schema: {$ref: "#/components/schemas/Track"}}}
        default: {$ref: "#/components/responses/Failure"}
    patch:
      operationId: routeTrack
      summary: Change what a track takes in and where it goes.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/TrackRoute"}}}
      responses:
        "200":
          description: The changed track.
          content: {application/json: {schema: {$ref: "#/components/schemas/Track"}}}
        default: {$ref: "#/components/responses/Failure"}
    delete:
      operationId: removeTrack
      summary: Remove a track and its plugins.
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/tracks/{track}/move:
    parameters: [{$ref: "#/components/parameters/track"}]
    post:
      operationId: moveTrack
      summary: Move a track.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/TrackMove"}}}
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/plugins:
    get:
      operationId: listPlugins
      summary: List the plugins of the rig.
      responses:
        "200":
          description: The plugins.
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Plugin"}}}}
        default: {$ref: "#/components/responses/Failure"}
    post:
      operationId: addPlugin
      summary: Add an installed plugin to a track.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewPlugin"}}}
      responses:
        "201":
          description: The new plugin.
          content: {application/json: {schema: {$ref: "#/components/schemas/Plugin"}}}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/plugins/{id}:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      operationId: getPlugin
      summary: Read a plugin.
      responses:
        "200":
          description: The plugin.
          content: {application/json: {schema: {$ref: "#/components/schemas/Plugin"}}}
        default: {$ref: "#/components/responses/Failure"}
    delete:
      operationId: removePlugin
      summary: Remove a plugin.
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/plugins/{id}/move:
    parameters: [{$ref: "#/components/parameters/id"}]
    post:
      operationId: movePlugin
      summary: "Move a plugin within its chain, or to another track."
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/PluginMove"}}}
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/plugins/{id}/program:
    parameters: [{$ref: "#/components/parameters/id"}]
    put:
      operationId: selectProgram
      summary: Select a program.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/ProgramChoice"}}}
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/plugins/{id}/presets:
    parameters: [{$ref: "#/components/parameters/id"}]
    post:
      operationId: savePreset
      summary: "Save the sound of an LV2 plugin as a preset, which is then one of its programs."
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewPreset"}}}
      responses:
        "201":
          description: Where the preset is.
          content: {application/json: {schema: {$ref: "#/components/schemas/SavedPreset"}}}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/plugins/{id}/configure:
    parameters: [{$ref: "#/components/parameters/id"}]
    post:
      operationId: configure
      summary: "Set a configure key, and wait for the answer of the plugin."
      description: >-
        DSSI:PROJECT_DIRECTORY is refused.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Setting"}}}
      responses:
        "200":
          description: "The answer of the plugin. A value that it has refused is kept only if the key had none."
          content: {application/json: {schema: {$ref: "#/components/schemas/Configured"}}}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/plugins/{id}/configure/{key}:
    parameters:
      - {$ref: "#/components/parameters/id"}
      - {name: key, in: path, required: true, schema: {type: string}, description: A configure key.}
    delete:
      operationId: removeConfigureKey
      summary: "Remove a configure key. A plugin that has used it is loaded afresh."
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/plugins/{id}/gui:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      operationId: getGUI
      summary: Ask whether the GUI of a plugin is open.
      responses:
        "200":
          description: The answer.
          content: {application/json: {schema: {$ref: "#/components/schemas/Window"}}}
        default: {$ref: "#/components/responses/Failure"}
    put:
      operationId: showGUI
      summary: "Open or close the GUI of a plugin, on the display of the daemon."
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Window"}}}
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/plugins/{id}/isolation:
    parameters: [{$ref: "#/components/parameters/id"}]
    put:
      operationId: isolatePlugin
      summary: "Move a plugin into a process of its own, or back."
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Isolation"}}}
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/plugins/{id}/restart:
    parameters: [{$ref: "#/components/parameters/id"}]
    post:
      operationId: restartPlugin
      summary: "Load a plugin afresh, even one that was switched off."
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/scene:
    get:
      operationId: getScene
      summary: Read the scene that was chosen last.
      responses:
        "200":
          description: "Its name, or an empty one."
          content: {application/json: {schema: {$ref: "#/components/schemas/SceneChoice"}}}
        default: {$ref: "#/components/responses/Failure"}
    post:
      operationId: selectScene
      summary: Recall a scene.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/SceneChoice"}}}
      responses:
        "200":
          description: The name of the scene now chosen.
          content: {application/json: {schema: {$ref: "#/components/schemas/SceneChoice"}}}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/scenes:
    get:
      operationId: listScenes
      summary: List the scenes.
      responses:
        "200":
          description: "Their names, in order."
          content: {application/json: {schema: {type: array, items: {type: string}}}}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/scenes/{scene}:
    parameters: [{$ref: "#/components/parameters/scene"}]
    put:
      operationId: captureScene
      summary: "Store the live values as a scene, over one of that name."
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Failure"}
    delete:
      operationId: removeScene
      summary: Remove a scene.
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/mappings:
    get:
      operationId: listMappings
      summary: List the MIDI mappings.
      responses:
        "200":
          description: The mappings.
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Mapping"}}}}
        default: {$ref: "#/components/responses/Failure"}
    post:
      operationId: addMapping
      summary: Let a controller move a target.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/NewMapping"}}}
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/mappings/{target}:
    parameters: [{$ref: "#/components/parameters/target"}]
    delete:
      operationId: removeMappings
      summary: Remove every mapping to a target.
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/learn:
    put:
      operationId: startLearning
      summary: Map the next controller that moves to a target.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Learning"}}}
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Failure"}
    delete:
      operationId: cancelLearning
      summary: Stop waiting for a controller.
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/recording:
    post:
      operationId: startRecording
      summary: Record the master to a new file in the folder of the session.
      requestBody:
        content: {application/json: {schema: {$ref: "#/components/schemas/Recording"}}}
      responses:
        "201":
          description: The file being written.
          content: {application/json: {schema: {$ref: "#/components/schemas/Recording"}}}
        default: {$ref: "#/components/responses/Failure"}
    delete:
      operationId: stopRecording
      summary: Finish the recording.
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/save:
    post:
      operationId: save
      summary: Write the live rig to the session file.
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/reload:
    post:
      operationId: reload
      summary: Apply what differs in the session file.
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/panel:
    post:
      operationId: openPanel
      summary: Open the settings window of the audio device.
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/quit:
    post:
      operationId: quit
      summary: Save the state and exit. The reply comes first.
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/openapi.yaml:
    get:
      operationId: getOpenAPIYAML
      summary: Read this file.
      responses:
        "200":
          description: This file.
          content: {application/yaml: {}}
        default: {$ref: "#/components/responses/Failure"}
  /api/v1/openapi.json:
    get:
      operationId: getOpenAPIJSON
      summary: Read this file as JSON.
      responses:
        "200":
          description: This file.
          content: {application/json: {}}
        default: {$ref: "#/components/responses/Failure"}
  /metrics:
    get:
      operationId: getMetrics
      summary: Read the metrics.
      responses:
        "200":
          description: The Prometheus text format.
          content: {text/plain: {}}
        default: {$ref: "#/components/responses/Failure"}

components:
  securitySchemes:
    token: {type: http, scheme: bearer, description: Needed if the daemon was started with a token.}
  parameters:
    id: {name: id, in: path, required: true, schema: {type: string}, description: The id of a plugin.}
    track: {name: track, in: path, required: true, schema: {type: string}, description: The name of a track.}
    scene: {name: scene, in: path, required: true, schema: {type: string}, description: The name of a scene.}
    target:
      name: target
      in: path
      required: true
      schema: {type: string}
      description: >-
        ID/PORT (a symbol, a name or a number), ID/mix, ID/bypass, TRACK/gain, TRACK/pan, TRACK/mute, TRACK/play or
        TRACK/send/TRACK, where TRACK may be master. The slashes may be percent-encoded or not.
  responses:
    Failure:
      description: The request failed.
      content: {application/json: {schema: {$ref: "#/components/schemas/Failure"}}}
  schemas:
    Status:
      type: object
      required: [name, session, folder, driver, device, waiting, rate, period, channels, latency, xruns, load,
        dropped_events, engine, transport, tracks, master, plugins, mappings, scenes, scene, learning,
        recording, unsaved, problems]
      properties:
        name: {type: string}
        session: {type: string, description: The session file. Empty for bare plugins.}
        folder: {type: string, description: The folder of the session.}
        driver: {type: string}
        device: {type: string, description: "The device and its format, in words for people."}
        waiting: {type: string, description: What the daemon waits for. Empty while audio runs.}
        rate: {type: integer}
        period: {type: integer}
        channels: {type: integer}
        latency: {$ref: "#/components/schemas/Latency"}
        xruns: {type: integer}
        load: {type: number, description: Share of the period in use.}
        dropped_events: {type: integer}
        engine: {$ref: "#/components/schemas/Engine"}
        transport: {$ref: "#/components/schemas/Transport"}
        tracks: {type: array, items: {$ref: "#/components/schemas/Track"}}
        master: {$ref: "#/components/schemas/Track"}
        plugins: {type: array, items: {$ref: "#/components/schemas/Plugin"}}
        mappings: {type: array, items: {$ref: "#/components/schemas/Mapping"}}
        scenes: {type: array, items: {type: string}}
        scene: {type: string}
        learning: {type: string, description: The target that waits for a controller.}
        recording: {type: string, description: The file being written.}
        unsaved: {type: boolean, description: The live rig differs from the session file.}
        problems: {type: array, items: {type: string}}
    Latency:
      type: object
      required: [input, output, plugins, block]
      properties:
        input: {type: integer, description: "In frames, as are the others."}
        output: {type: integer}
        plugins: {type: integer}
        block: {type: integer}
    Engine:
      type: object
      required: [pid, restarts, gc_cycles, allocations, heap_bytes, cycles, threads, real_time]
      properties:
        pid: {type: integer}
        restarts: {type: integer}
        gc_cycles: {type: integer}
        allocations: {type: integer}
        heap_bytes: {type: integer}
        cycles: {type: integer}
        threads: {type: integer}
        real_time: {type: boolean}
    Transport:
      type: object
      required: [playing, seconds, tempo, meter, bar, beat, sync]
      properties:
        playing: {type: boolean}
        seconds: {type: number}
        tempo: {type: number}
        meter: {type: string}
        bar: {type: integer}
        beat: {type: integer}
        sync: {type: string}
    Track:
      type: object
      required: [name, gain, pan, mute, play, midi, input, to, sends, plugins]
      properties:
        name: {type: string}
        gain: {type: number, description: In dB. -144 is silence.}
        pan: {type: number, description: From -1 to 1.}
        mute: {type: boolean}
        play: {type: boolean, description: False takes no new notes.}
        midi: {$ref: "#/components/schemas/Zone"}
        input: {type: array, items: {type: integer}}
        to: {type: string}
        sends: {type: array, items: {$ref: "#/components/schemas/Send"}}
        plugins: {type: array, items: {type: string}, description: "Ids, in order."}
    Zone:
      type: object
      required: [channels, keys, velocity, transpose]
      properties:
        channels: {type: array, items: {type: integer}, description: From 1.}
        keys: {type: array, items: {type: integer}, minItems: 2, maxItems: 2}
        velocity: {type: array, items: {type: integer}, minItems: 2, maxItems: 2}
        transpose: {type: integer}
    Send:
      type: object
      required: [to, gain]
      properties:
        to: {type: string}
        gain: {type: number, description: In dB.}
    Plugin:
      type: object
      required: [id, plugin, name, label, path, kind, track, state, message, synth, bypass, mix, isolated, pid,
        restarts, load, seconds, latency, gui, gui_path, controls, ports, program, programs, configurable,
        configure, side_chains, parameters, saves_presets, instrument]
      properties:
        id: {type: string}
        plugin: {type: string, description: "file.so:label, or the URI of an LV2 plugin."}
        name: {type: string}
        label: {type: string}
        path: {type: string}
        kind: {type: string, description: "dssi, ladspa or lv2."}
        track: {type: string}
        state: {type: string, enum: [loading, running, muted, missing, off]}
        message: {type: string, description: Why it does not run.}
        synth: {type: boolean, description: "It takes MIDI, as some effects do too."}
        instrument: {type: boolean, description: It plays notes.}
        bypass: {type: boolean}
        mix: {type: number, description: From 0 (dry) to 1 (wet).}
        isolated: {type: boolean}
        pid: {type: integer}
        restarts: {type: integer}
        load: {type: number, description: Share of the period.}
        seconds: {type: number, description: "Spent in its run function, estimated from samples."}
        latency: {type: integer, description: In frames.}
        gui: {type: boolean, description: The session asks for its GUI.}
        gui_path: {type: string, description: Empty if it has no GUI.}
        controls: {type: object, additionalProperties: {type: number}, description: "The control inputs, by the key of their port."}
        ports: {type: array, items: {$ref: "#/components/schemas/Port"}}
        program: {oneOf: [{$ref: "#/components/schemas/Program"}, {type: "null"}]}
        programs: {type: array, items: {$ref: "#/components/schemas/Program"}}
        configurable: {type: boolean}
        configure: {type: array, items: {$ref: "#/components/schemas/Setting"}, description: In the order last set.}
        side_chains: {type: array, items: {type: string}}
        parameters: {type: array, items: {$ref: "#/components/schemas/Parameter"}, description: The configure keys that it declares.}
        saves_presets: {type: boolean, description: "Its programs are presets: its sound can be saved as one, and none need be selected."}
    Port:
      type: object
      required: [number, name, key, output, value, default, min, max, logarithmic, integer, toggled]
      properties:
        number: {type: integer}
        name: {type: string}
        key: {type: string, description: "Its symbol if it has one, else its name, or its number if the name repeats."}
        output: {type: boolean}
        value: {type: number}
        default: {type: number}
        min: {type: number}
        max: {type: number}
        logarithmic: {type: boolean, description: The minimum may still be 0 or less.}
        integer: {type: boolean}
        toggled: {type: boolean}
        symbol: {type: string, description: Only ports of LV2 plugins have this field and those below.}
        unit: {type: string, description: "As it follows a number, such as dB."}
        group: {type: string, description: The name of the ports that belong together.}
        scale_points: {type: array, items: {$ref: "#/components/schemas/ScalePoint"}, description: In the order of their values.}
        enumeration: {type: boolean, description: Only the scale points are valid.}
        trigger: {type: boolean, description: It goes back to its default by itself.}
        hidden: {type: boolean, description: The plugin wants no knob shown for it.}
        set_by_host: {type: boolean, description: "It follows the tempo or the like, and cannot be set."}
    ScalePoint:
      type: object
      required: [label, value]
      properties:
        label: {type: string}
        value: {type: number}
    Parameter:
      type: object
      required: [key, uri, label, type, set_as]
      properties:
        key: {type: string, description: The shortest configure key that names it.}
        uri: {type: string}
        label: {type: string}
        type: {type: string, enum: [path, text, integer, number, switch]}
        set_as: {type: string, description: The key in configure that holds its value. Empty if it has not been set.}
    Program:
      type: object
      required: [bank, number, name]
      properties:
        bank: {type: integer}
        number: {type: integer}
        name: {type: string}
    Setting:
      type: object
      required: [key, value]
      properties:
        key: {type: string}
        value: {type: string}
    Mapping:
      type: object
      required: [kind, channel, number, to, range, pickup, toggle]
      properties:
        kind: {type: string, enum: [cc, cc14, nrpn, note]}
        channel: {type: integer, description: 0 for any.}
        number: {type: integer}
        to: {type: string}
        range: {type: array, items: {type: number}, minItems: 2, maxItems: 2}
        pickup: {type: boolean}
        toggle: {type: boolean}
    Meters:
      type: object
      required: [tracks, load, xruns, transport]
      properties:
        tracks: {type: array, items: {$ref: "#/components/schemas/Meter"}, description: The master is last.}
        load: {type: number}
        xruns: {type: integer}
        transport: {$ref: "#/components/schemas/Transport"}
    Meter:
      type: object
      required: [track, left, right]
      properties:
        track: {type: string}
        left: {type: number, description: The recent peak after the fader. 1 is full scale.}
        right: {type: number}
    Change:
      type: object
      required: [kind]
      properties:
        kind: {type: string, enum: [control, output, program, configure, mixer, plugin, scene, rig, status]}
        plugin: {type: string}
        port: {type: integer, description: For control and output.}
        target: {type: string, description: For mixer.}
        value: {type: number, description: "For control, output and mixer."}
        bank: {type: integer, description: For program.}
        number: {type: integer, description: For program.}
        key: {type: string, description: For configure.}
        text: {type: string, description: "The value, for configure."}
        scene: {type: string, description: For scene.}
    Health:
      type: object
      required: [unsaved, dropped_events, engine, plugins]
      properties:
        unsaved: {type: boolean}
        dropped_events: {type: integer}
        engine: {$ref: "#/components/schemas/Engine"}
        plugins: {type: array, items: {$ref: "#/components/schemas/PluginHealth"}}
    PluginHealth:
      type: object
      required: [id, load, gui_shown]
      properties:
        id: {type: string}
        load: {type: number}
        gui_shown: {type: boolean}
    Installed:
      type: object
      required: [plugin, name, maker, kind, class, synth, instrument, audio_inputs, audio_outputs]
      properties:
        plugin: {type: string, description: "file.so:label, or the URI of an LV2 plugin."}
        name: {type: string}
        maker: {type: string}
        kind: {type: string, description: "dssi, ladspa or lv2."}
        class: {type: string, description: "What it is, such as Reverb. Empty if it does not say."}
        synth: {type: boolean, description: "It takes MIDI, as some effects do too."}
        instrument: {type: boolean, description: It plays notes.}
        audio_inputs: {type: integer}
        audio_outputs: {type: integer}
    Failure:
      type: object
      required: [error, code]
      properties:
        error: {type: string, description: "The cause, for people."}
        code: {type: string, enum: [invalid, unauthorized, forbidden, not_found, wrong_method, conflict, limit, failed]}
    Value:
      type: object
      required: [target, value]
      properties:
        target: {type: string}
        value: {type: number}
    NewValue:
      type: object
      required: [value]
      properties:
        value:
          oneOf:
            - {type: number, description: A switch is on when it is not 0. A gain of -144 or less is silence.}
            - {type: string, description: 'The label of a scale point, or a number with a unit, such as "Saw" or "250 ms".'}
    NewTrack:
      type: object
      required: [name]
      properties:
        name: {type: string}
        index: {type: integer, description: "From 0. Last if left out, negative or past the end."}
        to: {type: string, description: "master, direct or the name of a track."}
        input: {type: array, items: {type: integer}, description: "Audio inputs, from 1."}
        sends: {type: array, items: {$ref: "#/components/schemas/Send"}, description: Replaces all sends.}
        midi: {$ref: "#/components/schemas/ZoneChange"}
    TrackRoute:
      type: object
      properties:
        to: {type: string, description: "master, direct or the name of a track."}
        input: {type: array, items: {type: integer}, description: "Audio inputs, from 1."}
        sends: {type: array, items: {$ref: "#/components/schemas/Send"}, description: Replaces all sends.}
        midi: {$ref: "#/components/schemas/ZoneChange"}
    ZoneChange:
      type: object
      properties:
        channels: {type: array, items: {type: integer}, description: From 1. An empty list takes no MIDI.}
        keys: {type: array, items: {type: integer}, minItems: 2, maxItems: 2}
        velocity: {type: array, items: {type: integer}, minItems: 2, maxItems: 2}
        transpose: {type: integer}
    TrackMove:
      type: object
      required: [index]
      properties:
        index: {type: integer, description: From 0. Last if negative or past the end.}
    NewPlugin:
      type: object
      required: [plugin, track]
      properties:
        plugin: {type: string, description: "An installed plugin as file.so:label, file or label, or by its LV2 URI or name. Never a path."}
        track: {type: string, description: "The name of a track, or master."}
        id: {type: string, description: Made from the label if left out.}
        index: {type: integer, description: "From 0. Last if left out, negative or past the end."}
        isolated: {type: boolean}
    PluginMove:
      type: object
      properties:
        track: {type: string, description: Its own track if left out.}
        index: {type: integer, description: "From 0. Last if left out, negative or past the end."}
    ProgramChoice:
      type: object
      properties:
        bank: {type: integer}
        number: {type: integer, description: Give this or name.}
        name: {type: string}
    NewPreset:
      type: object
      required: [name]
      properties:
        name: {type: string}
    SavedPreset:
      type: object
      required: [path]
      properties:
        path: {type: string, description: "Its bundle, in ~/.lv2 of the user who runs the daemon."}
    Configured:
      type: object
      required: [message, failed]
      properties:
        message: {type: string, description: "The words of the plugin, if it had any."}
        failed: {type: boolean, description: "The plugin answered, and neither with a warning nor that it worked."}
    Window:
      type: object
      required: [shown]
      properties:
        shown: {type: boolean}
    Isolation:
      type: object
      required: [isolated]
      properties:
        isolated: {type: boolean}
    MIDIMessage:
      type: object
      required: [bytes]
      properties:
        bytes: {type: array, items: {type: integer}, description: One whole message.}
        plugin: {type: string, description: "An id. If left out, the message is played as if it came to midi_in."}
    SceneChoice:
      type: object
      required: [scene]
      properties:
        scene: {type: string, description: "A request may also give a number from 0, next or previous."}
    NewMapping:
      type: object
      required: [kind, number, to]
      properties:
        kind: {type: string, enum: [cc, cc14, nrpn, note]}
        number: {type: integer}
        to: {type: string, description: A target.}
        channel: {type: integer, description: Any if 0 or left out.}
        range: {type: array, items: {type: number}, minItems: 2, maxItems: 2, description: The range of the target if left out.}
        pickup: {type: boolean}
        toggle: {type: boolean}
    Learning:
      type: object
      required: [target]
      properties:
        target: {type: string}
    TransportChange:
      type: object
      properties:
        tempo: {type: number, description: Quarter notes a minute.}
        seconds: {type: number}
        playing: {type: boolean}
    Recording:
      type: object
      properties:
        path: {type: string, description: "If relative, from the folder of the session. If left out, the daemon picks a name."}
