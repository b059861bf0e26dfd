//go:build !amd64 && !arm64

package pcm

// Other processors leave every frame to plain Go.

func decodeMonoVector(Format, []float32, []byte) int                     { return 0 }
func decodeStereoVector(Format, []float32, []float32, []byte) int        { return 0 }
func encodeMonoVector(Format, []byte, []float32) (int, int)              { return 0, 0 }
func encodeStereoVector(Format, []byte, []float32, []float32) (int, int) { return 0, 0 }
