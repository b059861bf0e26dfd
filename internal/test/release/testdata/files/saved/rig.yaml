# A rig that uses every key.
version: 1
name: held
audio: {driver: "null", device: silent, channels: 2, rate: 44.1 kHz, period: 512, block: 128, clock: Internal, monitor: true}
transport: {tempo: 133.5, meter: 6/8, sync: internal}
x-quiet: &quiet -18

tracks:
  # The left hand.
  - name: keys
    midi: {channel: [1, 3], keys: [C2, C6], velocity: [10, 120], transpose: -12}
    gain: -7.5 dB  # leaves headroom
    pan: -25%
    sends: {hall: *quiet}
    plugins:
      - id: dx7
        plugin: hexter.so:hexter
        configure: {monophonic: "off", polyphony: "12", legacy: !!binary Y2Fm6SD/AQ==, notes: "two\nlines: \"quoted\" # and more"}
        program: 5
        controls: {Volume: -3, Tuning: 432.1}
        gui: true
  - name: bass
    midi: {channel: [5, 6], keys: [C1, B2], velocity: [2, 126], transpose: 12}
    play: false
    input: [3]
    pan: 1
    sends: {hall: -20}
    to: keys
    plugins:
      - id: low
        plugin: less_trivial_synth.so:LTS
        controls: {Timbre: 0.3}
        mix: 0.9
        isolate: true
  - name: Flöte
    midi: {channel: 2}
    play: false
    mute: true
    to: hall
    plugins:
      - {id: lead, plugin: hexter, program: {name: MARIMBA, bank: 0, number: 12}, isolate: true}
  - name: guitar
    midi: {channel: none}
    input: [1, 2]
    to: direct
    plugins:
      - id: duck
        plugin: sc2
        inputs: {Input: 1, Sidechain: keys/1}
        outputs: [Output, Output]
        bypass: true
        mix: 0.75
  - name: hall
    plugins: [{plugin: valve}, {plugin: gverb, controls: {Damping: 0.25}}]
  - gain: -inf
    name: track5
    plugins:
      - {plugin: amsynth, program: {bank: 1, number: 2}}

master:
  gain: -3
  pan: 0.125
  mute: true
  plugins:
    - id: click
      plugin: hexter
      configure: {polyphony: "2"}
      program: {name: XYLOPHONE, bank: 0, number: 13}
      controls: {Tuning: 442}
      gui: true
      bypass: true
      mix: 50%
      isolate: true
    - {plugin: amsynth, program: {bank: 1, number: 4}}
    - {id: glue, plugin: sc2, inputs: {Input: all, Sidechain: none}, outputs: [Output]}

connect:
  - {from: "*Keystation*", to: midi_in}

mappings:
  - {channel: 1, cc: 7, to: keys/gain, range: [-inf, 0], pickup: true}
  - {cc14: 1, to: dx7/Volume}
  - {nrpn: 300, to: keys/send/hall}
  - {note: C1, to: duck/bypass, toggle: true}
  - {channel: 5, cc: 74, to: low/Timbre, range: [1, 0], pickup: true}

scenes:
  - name: verse
    fade: 50 ms
    tracks:
      keys: {play: true, gain: -9, pan: 0.5, mute: false, sends: {hall: -24}, midi: {channel: 4, keys: [C3, C5], velocity: [20, 100], transpose: 7}}
    plugins:
      dx7: {program: {name: CARIBIC 2, bank: 0, number: 11}, controls: {Volume: -6}, bypass: false, mix: 0.5}
      amsynth: {program: {bank: 1, number: 5}}
  - {name: chorus, tracks: {master: {gain: -3}}}
  - name: solo
    fade: 0.05
    tracks:
      keys: {play: true, gain: -7.5, pan: -0.25, mute: false, midi: {}, sends: {hall: -18}}
      bass: {play: false, gain: 0, pan: 1, mute: false, midi: {}, sends: {hall: -20}}
      Flöte: {play: false, gain: 0, pan: 0, mute: true, midi: {}}
      guitar: {play: true, gain: 0, pan: 0, mute: false, midi: {}}
      hall: {play: true, gain: 0, pan: 0, mute: false, midi: {}}
      track5: {play: true, gain: -.inf, pan: 0, mute: false, midi: {}}
      master: {gain: -3, pan: 0.125, mute: true}
    plugins:
      dx7: {program: 5, controls: {Tuning: 432.1, Volume: -3}, bypass: false, mix: 1}
      low:
        controls:
          A tuning (Hz): 440
          Attack time (s): 0.2575
          Decay time (s): 0.2575
          Sustain level (%): 75
          Release time (s): 0.2
          Timbre: 0.3
        bypass: false
        mix: 0.9
      lead: {program: 12, controls: {Tuning: 440, Volume: 0}, bypass: false, mix: 1}
      duck:
        controls:
          Attack time (ms): 101.5
          Release time (ms): 401
          Threshold level (dB): 0
          Ratio (1:n): 1
          Knee radius (dB): 3.25
          Makeup gain (dB): 0
        bypass: true
        mix: 0.75
      valve: {controls: {Distortion level: 0, Distortion character: 0}, bypass: false, mix: 1}
      gverb:
        controls:
          Roomsize (m): 75.75
          Reverb time (s): 7.575
          Damping: 0.25
          Input bandwidth: 0.75
          Dry signal level (dB): -70
          Early reflection level (dB): 0
          Tail level (dB): -17.5
        bypass: false
        mix: 1
      amsynth:
        program: {bank: 1, number: 2}
        controls:
          amp_attack: 0
          amp_decay: 0
          amp_sustain: 1
          amp_release: 0
          osc1_waveform: 2
          filter_attack: 0
          filter_decay: 0
          filter_sustain: 1
          filter_release: 0
          filter_resonance: 0
          filter_env_amount: 0
          filter_cutoff: 1.5
          osc2_detune: 0
          osc2_waveform: 2
          master_vol: 0.67
          lfo_freq: 0
          lfo_waveform: 0
          osc2_range: 0
          osc_mix: 0
          freq_mod_amount: 0
          filter_mod_amount: -1
          amp_mod_amount: -1
          osc_mix_mode: 0
          osc1_pulsewidth: 1
          osc2_pulsewidth: 1
          reverb_roomsize: 0
          reverb_damp: 0
          reverb_wet: 0
          reverb_width: 1
          distortion_crunch: 0
          osc2_sync: 0
          portamento_time: 0
          keyboard_mode: 0
          osc2_pitch: 0
          filter_type: 0
          filter_slope: 1
          freq_mod_osc: 0
          filter_kbd_track: 1
          filter_vel_sens: 1
          amp_vel_sens: 1
          portamento_mode: 0
        bypass: false
        mix: 1
      click: {program: 13, controls: {Tuning: 442, Volume: 0}, bypass: true, mix: 0.5}
      amsynth_2:
        program: {bank: 1, number: 4}
        controls:
          amp_attack: 0
          amp_decay: 0
          amp_sustain: 1
          amp_release: 0
          osc1_waveform: 2
          filter_attack: 0
          filter_decay: 0
          filter_sustain: 1
          filter_release: 0
          filter_resonance: 0
          filter_env_amount: 0
          filter_cutoff: 1.5
          osc2_detune: 0
          osc2_waveform: 2
          master_vol: 0.67
          lfo_freq: 0
          lfo_waveform: 0
          osc2_range: 0
          osc_mix: 0
          freq_mod_amount: 0
          filter_mod_amount: -1
          amp_mod_amount: -1
          osc_mix_mode: 0
          osc1_pulsewidth: 1
          osc2_pulsewidth: 1
          reverb_roomsize: 0
          reverb_damp: 0
          reverb_wet: 0
          reverb_width: 1
          distortion_crunch: 0
          osc2_sync: 0
          portamento_time: 0
          keyboard_mode: 0
          osc2_pitch: 0
          filter_type: 0
          filter_slope: 1
          freq_mod_osc: 0
          filter_kbd_track: 1
          filter_vel_sens: 1
          amp_vel_sens: 1
          portamento_mode: 0
        bypass: false
        mix: 1
      glue:
        controls:
          Attack time (ms): 101.5
          Release time (ms): 401
          Threshold level (dB): 0
          Ratio (1:n): 1
          Knee radius (dB): 3.25
          Makeup gain (dB): 0
        bypass: false
        mix: 1

scene_select: {channel: 16, next: {cc: 80, channel: 15}, previous: {cc14: 20, channel: 14}}
