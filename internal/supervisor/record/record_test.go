package record

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"dssihost/internal/test/testrig"
)

func TestFileIsWholeWhileRecording(t *testing.T) {
	path := filepath.Join(t.TempDir(), "take.wav")
	r, err := Start(path, 48000, 2)
	if err != nil {
		t.Fatal(err)
	}
	samples := []float32{0.5, -2, 0.25, 1}
	r.Write(samples)
	clear(samples)
	testrig.Eventually(t, "the header counts the samples", func() bool {
		data, _ := os.ReadFile(path)
		return binary.LittleEndian.Uint32(data[len(r.spec.WAVHeader(0))-4:]) == 16
	})
	r.Write([]float32{3, 4})
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	want := testrig.Audio{Rate: 48000, Channels: [][]float32{{0.5, 0.25, 3}, {-2, 1, 4}}}
	testrig.SameAudio(t, testrig.ReadAudio(t, path), want, 0)

	if _, err := Start(path, 48000, 2); err == nil || !strings.Contains(err.Error(), "exists") {
		t.Errorf("a second recording to the same name: %v", err)
	}
	testrig.SameAudio(t, testrig.ReadAudio(t, path), want, 0)
}

// poorDisk takes room bytes, and none until awake is closed.
type poorDisk struct {
	*os.File
	awake chan struct{}
	room  int64
	syncs atomic.Int32
}

func (d *poorDisk) WriteAt(p []byte, at int64) (int, error) {
	<-d.awake
	n, err := d.File.WriteAt(p[:min(int64(len(p)), max(d.room-at, 0))], at)
	if err == nil && n < len(p) {
		err = syscall.ENOSPC
	}
	return n, err
}

func (d *poorDisk) Sync() error {
	d.syncs.Add(1)
	return nil
}

const slowRate = 100

func startOnPoorDisk(t *testing.T, roomFrames int) (*Recorder, *poorDisk) {
	file, err := os.Create(filepath.Join(t.TempDir(), "take.wav"))
	if err != nil {
		t.Fatal(err)
	}
	r := newRecorder(file.Name(), slowRate, 1)
	d := &poorDisk{File: file, awake: make(chan struct{}), room: int64(len(r.spec.WAVHeader(0)) + 4*roomFrames)}
	go r.run(d)
	return r, d
}

func TestStalledDiskIsReportedAndLosesNothingTaken(t *testing.T) {
	r, d := startOnPoorDisk(t, 1<<20)
	taken := -slowRate
	for ; r.Err() == nil; taken += slowRate {
		r.Write(make([]float32, slowRate))
	}
	r.timeout = time.Millisecond
	if err := r.Close(); err == nil || !strings.Contains(err.Error(), "does not answer") {
		t.Errorf("Close on a stalled disk: %v", err)
	}
	close(d.awake)
	r.timeout = testrig.Timeout
	if err := r.Close(); err == nil || !strings.Contains(err.Error(), "60 s behind") {
		t.Errorf("Close once it woke: %v", err)
	}
	if got := testrig.ReadAudio(t, d.Name()).Frames(); got != taken || got < backlogSeconds*slowRate {
		t.Errorf("the file has %d frames of %d", got, taken)
	}
}

func TestFullDiskKeepsWhatFitted(t *testing.T) {
	r, d := startOnPoorDisk(t, 30)
	close(d.awake)
	tone := testrig.Sine(slowRate, 50, 7, 1)
	r.Write(tone)
	testrig.Eventually(t, "the failure is reported", func() bool { return r.Err() != nil })
	if err := r.Close(); !strings.Contains(err.Error(), "no space") {
		t.Error(err)
	}
	testrig.SameAudio(t, testrig.ReadAudio(t, d.Name()), testrig.Audio{Rate: slowRate, Channels: [][]float32{tone[:30]}}, 0)
}

func TestSyncsWhileRecording(t *testing.T) {
	r, d := startOnPoorDisk(t, 1)
	close(d.awake)
	testrig.Eventually(t, "the file is synced", func() bool { return d.syncs.Load() > 0 })
	if err := r.Close(); err != nil {
		t.Error(err)
	}
}
