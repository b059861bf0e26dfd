audio: {driver: "null"}
tracks:
  - plugins: [LTS]
  - plugins: [hexter, valve]
master: {gain: -2}
