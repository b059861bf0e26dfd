# An effects rack: compressor, valve, echo and plate on audio input 1.
# Needs Debian's swh-plugins and tap-plugins.
#   dssihost run rack.yaml
#   dssihost render rack.yaml --input dry.wav -o wet.wav
# It plays the input to the speakers: with a microphone, wear headphones.
version: 1
name: rack

tracks:
  - name: guitar
    input: [1]
    sends: {echo: -14, plate: -16}
    plugins:
      - id: compressor
        plugin: sc4m
        controls:
          Attack time (ms): 12
          Release time (ms): 160
          Threshold level (dB): -18
          Ratio (1:n): 3
          Makeup gain (dB): 1
      - id: valve
        plugin: valve
        controls: {Distortion level: 0.3, Distortion character: 0.3}

  - name: echo
    plugins:
      - id: delay
        plugin: tap_stereo_echo
        controls:
          L Delay [ms]: 375
          L Feedback [%]: 30
          R/Haas Delay [ms]: 500
          R/Haas Feedback [%]: 30
          Dry Level [dB]: -70

  - name: plate
    plugins:
      - id: reverb
        plugin: plate
        controls: {Reverb time: 2.5, Damping: 0.4, Dry/wet mix: 1}

master:
  plugins:
    - id: limiter
      plugin: fastLookaheadLimiter
      controls: {Limit (dB): -1}

connect:   # as jackd names its ports; jack_lsp shows yours
  - {from: "system:capture_1", to: in_1}
  - {from: out_1, to: "system:playback_1"}
  - {from: out_2, to: "system:playback_2"}
  - {from: "*", to: midi_in}

mappings:
  - {cc: 11, to: valve/Distortion level}         # an expression pedal
  - {cc: 64, to: echo/mute, toggle: true}        # a footswitch
