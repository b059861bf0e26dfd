package testrig

import (
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// ASIOSampleTypes are the numbers of every PCM sample type of ASIO 2.3.
var ASIOSampleTypes = []int{0, 1, 2, 3, 4, 8, 9, 10, 11, 16, 17, 18, 19, 20, 24, 25, 26, 27}

// StrictASIO is the folder through which a test steers the strict ASIO driver,
// internal/driver/asio/testdata/strict.c.
type StrictASIO struct {
	Folder string
	t      testing.TB
}

// NewStrictASIO makes the folder. The test fails at its end if the driver has seen a rule broken.
func NewStrictASIO(t testing.TB, settings string) StrictASIO {
	s := StrictASIO{t.TempDir(), t}
	s.Write("settings", settings)
	t.Cleanup(func() {
		if log := s.Log(); strings.Contains(log, "VIOLATION") {
			t.Errorf("the ASIO driver's log:\n%.2000s", log)
		}
	})
	return s
}

// Write puts a file in the folder.
func (s StrictASIO) Write(name, text string) {
	s.t.Helper()
	if err := os.WriteFile(filepath.Join(s.Folder, name), []byte(text), 0o600); err != nil {
		s.t.Fatal(err)
	}
}

// Raise has the running driver obey a command, and waits until it has.
func (s StrictASIO) Raise(command string) {
	s.t.Helper()
	s.Write("command", command)
	Eventually(s.t, "the driver to take "+command, func() bool {
		_, err := os.Stat(filepath.Join(s.Folder, "command"))
		return err != nil
	})
}

// Log returns the calls that the driver has noted.
func (s StrictASIO) Log() string {
	log, _ := os.ReadFile(filepath.Join(s.Folder, "log"))
	return string(log)
}

// Played waits until the driver's four outputs have played so many frames since
// its latest start, and returns all that they have.
func (s StrictASIO) Played(frames int) (outputs [4][]float64) {
	s.t.Helper()
	const frameSize = 8 * len(outputs)
	var data []byte
	Eventually(s.t, "the ASIO driver to play", func() bool {
		data, _ = os.ReadFile(filepath.Join(s.Folder, "played.f64"))
		return len(data) >= frames*frameSize
	})
	for i := range len(data) / frameSize * len(outputs) {
		channel := &outputs[i%len(outputs)]
		*channel = append(*channel, math.Float64frombits(binary.LittleEndian.Uint64(data[8*i:])))
	}
	return outputs
}
