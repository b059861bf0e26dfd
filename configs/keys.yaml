# Electric piano, tonewheel organ and drums in a concert hall, from LV2 plugins.
# Needs Linux, and Debian's liblilv-0-0, mda-lv2, setbfree, avldrums.lv2, dragonfly-reverb-lv2 and swh-plugins.
#   dssihost run keys.yaml --watch
version: 1
name: keys

tracks:
  - name: piano
    midi: {channel: 1}
    gain: -7
    sends: {hall: -15}
    plugins:
      - {id: tines, plugin: http://drobilla.net/plugins/mda/EPiano, program: Default}

  - name: organ                     # controllers 70 to 78 are its drawbars; the wheel and the sustain pedal run its rotary speaker
    midi: {channel: 1}
    play: false
    gain: -3
    sends: {hall: -18}
    plugins:
      - {id: tonewheels, plugin: http://gareus.org/oss/lv2/b_synth}

  - name: drums                     # pads, or a drum machine
    midi: {channel: 10}
    gain: -6
    sends: {hall: -24}
    plugins:
      - {id: kit, plugin: http://gareus.org/oss/lv2/avldrums#BlackPearl}

  - name: hall
    midi: {channel: none}
    plugins:
      - id: reverb
        plugin: https://github.com/michaelwillis/dragonfly-reverb
        controls: {dry_level: 0, early_level: 30, late_level: 100, size: 30, decay: 2.2, low_cut: 120}

master:
  plugins:                          # a LADSPA plugin: the formats mix
    - {id: limiter, plugin: fastLookaheadLimiter, controls: {Limit (dB): -1}}

mappings:
  - {cc: 7, to: master/gain, pickup: true}
  - {cc: 11, to: organ/gain, range: [-30, -3]}       # swell pedal
  - {cc: 16, to: tines/overdrive, range: [0, 0.5], pickup: true}
  - {cc: 17, to: reverb/decay, range: [0.5, 6], pickup: true}
  - {cc: 91, to: hall/gain, pickup: true}

# Each scene sets all that another one changes, so they work in any order.
scenes:
  - name: piano
    fade: 0.1
    tracks:
      piano: {play: true, midi: {keys: [C-1, G9]}, sends: {hall: -15}}
      organ: {play: false}
    plugins: {tines: {program: Default}}
  - name: ballad                    # the piano swings from side to side, in more hall
    fade: 0.5
    tracks:
      piano: {play: true, midi: {keys: [C-1, G9]}, sends: {hall: -8}}
      organ: {play: false}
    plugins: {tines: {program: Autopan}}
  - name: organ
    tracks:
      piano: {play: false}
      organ: {play: true, midi: {keys: [C-1, G9]}}
  - name: split                     # piano in the left hand, organ in the right
    fade: 0.1
    tracks:
      piano: {play: true, midi: {keys: [C-1, B3]}, sends: {hall: -15}}
      organ: {play: true, midi: {keys: [C4, G9]}}
    plugins: {tines: {program: Default}}

scene_select:
  channel: 16                       # program changes 0 to 3
  next: {cc: 85}
  previous: {cc: 86}
