# Live changes to a session, written by dssihost. "live" is how things stand, and "file" is what the
# session file said at the time: where that has been edited since, the session file wins.
# To forget the changes, stop dssihost and delete this file.
version: 1
scene: solo
live:
  transport: {tempo: 140}
  tracks:
    - name: bass
      midi: {channel: 5, keys: [C1, B2]}
      plugins:
        - {id: low, plugin: less_trivial_synth.so:LTS, controls: {Timbre: 0.3}}
    - name: keys
      midi: {channel: [1, 3], keys: [C2, C6], velocity: [10, 120], transpose: -12}
      gain: -.inf
      pan: -0.25
      sends: {hall: -10}
      plugins:
        - id: dx7
          plugin: hexter.so:hexter
          configure: {monophonic: "off", polyphony: "8", legacy: !!binary Y2Fm6SD/AQ==}
          program: 4
          controls: {Volume: -12.5}
          gui: true
    - name: Flöte
      midi: {channel: 2}
      play: false
      to: hall
      plugins:
        - id: lead
          plugin: hexter
          program: {name: MARIMBA, number: 12}
          controls: {Tuning: 445}
          isolate: true
    - name: guitar
      midi: {channel: none}
      input: [2]
      to: hall
      plugins:
        - id: duck
          plugin: sc2
          bypass: true
          mix: 0.25
          inputs: {Input: 1, Sidechain: keys/1}
          outputs: [Output, Output]
    - name: hall
      plugins:
        - {id: gverb, default_id: true, plugin: gverb, isolate: true}
    - name: track5
      default_name: true
      gain: -.inf
      pan: -1
      plugins:
        - {id: amsynth, default_id: true, plugin: amsynth, program: {bank: 1, number: 2}, mix: 0.5}
  master:
    gain: -2
    pan: 0.125
    mute: true
    plugins:
      - id: click
        plugin: hexter
        configure: {polyphony: "2", legacy: !!binary gIE=}
        program: {name: XYLOPHONE, number: 13}
        controls: {Tuning: 442, Volume: -20}
        gui: true
        bypass: true
        mix: 0.5
        isolate: true
      - id: amsynth_2
        default_id: true
        plugin: amsynth
        program: {bank: 1, number: 4}
        bypass: true
      - id: glue
        plugin: sc2
        controls: {Ratio (1:n): 4}
        inputs: {Input: all, Sidechain: none}
        outputs: [Output]
  mappings:
    - {channel: 5, cc: 74, to: low/Timbre, range: [1, 0], pickup: true}
    - {note: C#2, to: bass/mute, toggle: true}
    - {cc14: 2, to: bass/gain}
    - {nrpn: 5, to: hall/pan}
  scenes:
    - name: verse
      fade: 0.05
      tracks:
        bass: {play: true, gain: 0, pan: 0, mute: false, midi: {}}
        keys: {play: true, gain: -.inf, pan: -0.25, mute: false, midi: {}, sends: {hall: -10}}
        Flöte: {play: false, gain: 0, pan: 0, mute: false, midi: {}}
        guitar: {play: true, gain: 0, pan: 0, mute: false, midi: {}}
        hall: {play: true, gain: 0, pan: 0, mute: false, midi: {}}
        track5: {play: true, gain: -.inf, pan: -1, mute: false, midi: {}}
        master: {gain: -2, pan: 0.125, mute: true}
      plugins:
        low:
          controls:
            A tuning (Hz): 440
            Attack time (s): 0.2575
            Decay time (s): 0.2575
            Sustain level (%): 75
            Release time (s): 0.2
            Timbre: 0.3
          bypass: false
          mix: 1
        dx7: {program: 4, controls: {Tuning: 440, Volume: -12.5}, bypass: false, mix: 1}
        lead: {program: 12, controls: {Tuning: 445, Volume: 0}, bypass: false, mix: 1}
        duck:
          controls:
            Attack time (ms): 101.5
            Release time (ms): 401
            Threshold level (dB): 0
            Ratio (1:n): 1
            Knee radius (dB): 3.25
            Makeup gain (dB): 0
          bypass: true
          mix: 0.25
        gverb:
          controls:
            Roomsize (m): 75.75
            Reverb time (s): 7.575
            Damping: 0.5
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
          mix: 0.5
        click: {program: 13, controls: {Tuning: 442, Volume: -20}, bypass: true, mix: 0.5}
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
          bypass: true
          mix: 1
        glue:
          controls:
            Attack time (ms): 101.5
            Release time (ms): 401
            Threshold level (dB): 0
            Ratio (1:n): 4
            Knee radius (dB): 3.25
            Makeup gain (dB): 0
          bypass: false
          mix: 1
    - name: solo
      fade: 0.05
      tracks:
        bass: {play: true, gain: 0, pan: 0, mute: false, midi: {}}
        keys: {play: true, gain: -.inf, pan: -0.25, mute: false, midi: {}, sends: {hall: -10}}
        Flöte: {play: false, gain: 0, pan: 0, mute: false, midi: {}}
        guitar: {play: true, gain: 0, pan: 0, mute: false, midi: {}}
        hall: {play: true, gain: 0, pan: 0, mute: false, midi: {}}
        track5: {play: true, gain: -.inf, pan: -1, mute: false, midi: {}}
        master: {gain: -2, pan: 0.125, mute: true}
      plugins:
        low:
          controls:
            A tuning (Hz): 440
            Attack time (s): 0.2575
            Decay time (s): 0.2575
            Sustain level (%): 75
            Release time (s): 0.2
            Timbre: 0.3
          bypass: false
          mix: 1
        dx7: {program: 4, controls: {Tuning: 440, Volume: -12.5}, bypass: false, mix: 1}
        lead: {program: 12, controls: {Tuning: 445, Volume: 0}, bypass: false, mix: 1}
        duck:
          controls:
            Attack time (ms): 101.5
            Release time (ms): 401
            Threshold level (dB): 0
            Ratio (1:n): 1
            Knee radius (dB): 3.25
            Makeup gain (dB): 0
          bypass: true
          mix: 0.25
        gverb:
          controls:
            Roomsize (m): 75.75
            Reverb time (s): 7.575
            Damping: 0.5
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
          mix: 0.5
        click: {program: 13, controls: {Tuning: 442, Volume: -20}, bypass: true, mix: 0.5}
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
          bypass: true
          mix: 1
        glue:
          controls:
            Attack time (ms): 101.5
            Release time (ms): 401
            Threshold level (dB): 0
            Ratio (1:n): 4
            Knee radius (dB): 3.25
            Makeup gain (dB): 0
          bypass: false
          mix: 1
file:
  transport: {tempo: 96}
  tracks:
    - name: keys
      midi: {channel: [1, 3], keys: [C2, C6], velocity: [10, 120], transpose: -12}
      gain: -4
      pan: -0.25
      sends: {hall: -18}
      plugins:
        - id: dx7
          plugin: hexter.so:hexter
          configure: {polyphony: "16", monophonic: "off"}
          program: 3
          controls: {Volume: -3}
          gui: true
    - name: Flöte
      midi: {channel: 2}
      play: false
      mute: true
      to: hall
      plugins:
        - {id: lead, plugin: hexter, program: {name: MARIMBA, number: 12}, isolate: true}
    - name: guitar
      midi: {channel: none}
      input: [1, 2]
      to: direct
      plugins:
        - id: duck
          plugin: sc2
          bypass: true
          mix: 0.75
          inputs: {Input: 1, Sidechain: keys/1}
          outputs: [Output, Output]
        - {id: valve, default_id: true, plugin: valve}
    - name: hall
      plugins:
        - {id: gverb, default_id: true, plugin: gverb}
    - name: track5
      default_name: true
      gain: -.inf
      plugins:
        - {id: amsynth, default_id: true, plugin: amsynth, program: {bank: 1, number: 2}}
  master:
    gain: -1.5
    pan: 0.125
    mute: true
    plugins:
      - id: click
        plugin: hexter
        configure: {polyphony: "2"}
        program: {name: XYLOPHONE, number: 13}
        controls: {Tuning: 442}
        gui: true
        bypass: true
        mix: 0.5
        isolate: true
      - {id: amsynth_2, default_id: true, plugin: amsynth, program: {bank: 1, number: 4}}
      - {id: glue, plugin: sc2, inputs: {Input: all, Sidechain: none}, outputs: [Output]}
  mappings:
    - {channel: 1, cc: 7, to: keys/gain, range: [-144, 0], pickup: true}
    - {cc14: 1, to: dx7/Volume}
    - {nrpn: 300, to: keys/send/hall}
    - {note: C1, to: duck/bypass, toggle: true}
  scenes:
    - name: verse
      fade: 0.05
      tracks:
        keys:
          play: true
          gain: -9
          pan: 0.5
          mute: false
          midi: {channel: 4, keys: [C3, C5], velocity: [20, 100], transpose: 7}
          sends: {hall: -24}
      plugins:
        dx7:
          program: {name: CARIBIC 2, number: 11}
          controls: {Volume: -6}
          bypass: false
          mix: 0.5
        amsynth: {program: {bank: 1, number: 5}}
    - {name: chorus, tracks: {master: {gain: -3}}}
end: true
