package session

// Limits that Check enforces on a rig, whether it was read or edited live.
const (
	MaxTracks   = 1024
	MaxPlugins  = 4096 // in all tracks and the master
	MaxChannels = 64   // of the master
	MaxInputs   = 256  // the highest audio input
	MaxMappings = 4096
	MaxScenes   = 1024

	MaxConfigureKey   = 255     // bytes in a key
	MaxConfigureKeys  = 4096    // keys of one plugin
	MaxConfigureValue = 1 << 20 // bytes in a value
	MaxConfigureTotal = 8 << 20 // bytes in all keys and values of a rig

	MaxGain  = 60 // dB
	MinTempo = 1
	MaxTempo = 1000
)

const (
	formatVersion = 1

	maxName        = 128 // bytes in the name of a track or scene, or in an id
	maxPortName    = 255
	maxPath        = 4096
	maxConnections = 4096
	maxFade        = 600 // seconds
	maxFrames      = 65536
	minRate        = 1000
	maxRate        = 768000
	maxProgram     = 1<<31 - 1

	maxSessionBytes = 16 << 20
	// A state file holds values twice: as set live, and as the session file had them.
	maxStateBytes = 64 << 20
	maxNesting    = 32
	maxValues     = 1_000_000 // in a file, with its aliases written out
	// maxSeparators bounds the YAML reader's memory before it has counted any values.
	maxSeparators = 1_000_000
	maxProblems   = 200
	// maxDormant is how many edits of the file can each leave changes waiting.
	maxDormant = 16
)
