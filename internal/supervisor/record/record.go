// Package record writes live audio to a WAV file that is whole at every moment.
package record

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"dssihost/internal/media/audiofile"
	"dssihost/internal/media/pcm"
)

const (
	writeInterval = 100 * time.Millisecond
	syncInterval  = time.Second
	// backlogSeconds is how much audio waits in memory for a stalled disk.
	backlogSeconds = 60
	closeTimeout   = 10 * time.Second
)

// disk is what a Recorder needs of a file.
type disk interface {
	io.WriterAt
	io.Closer
	Sync() error
}

// Recorder writes 32-bit float WAV, which becomes RF64 past 4 GB.
type Recorder struct {
	path    string
	spec    audiofile.Spec
	timeout time.Duration

	lock    sync.Mutex // never held while waiting for the disk
	backlog []byte
	err     error
	closed  bool

	closing chan struct{} // closed by Close
	done    chan struct{} // closed by run, once the file is
}

// existsError is the path of a file that is there already.
type existsError string

func (e existsError) Error() string {
	return "cannot record to " + string(e) + ": it exists, and a recording never replaces a file; choose another name"
}

func (existsError) Unwrap() error { return fs.ErrExist }

// Start creates the file, which must not exist.
func Start(path string, rate, channels int) (*Recorder, error) {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return nil, existsError(path)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot record to %s: %w", path, errors.Unwrap(err))
	}
	r := newRecorder(path, rate, channels)
	if _, err := file.Write(r.spec.WAVHeader(0)); err != nil {
		file.Close()
		os.Remove(path)
		return nil, fmt.Errorf("cannot record: %w", err)
	}
	go r.run(file)
	return r, nil
}

func newRecorder(path string, rate, channels int) *Recorder {
	return &Recorder{
		path: path, timeout: closeTimeout, closing: make(chan struct{}), done: make(chan struct{}),
		spec: audiofile.Spec{Container: audiofile.WAV, Format: pcm.F32, Rate: rate, Channels: channels},
	}
}

// Write copies samples and returns at once. After an error it ignores them.
func (r *Recorder) Write(interleaved []float32) {
	r.lock.Lock()
	defer r.lock.Unlock()
	if r.err != nil || r.closed {
		return
	}
	used := len(r.backlog)
	if used > backlogSeconds*r.spec.Rate*r.frameSize() {
		r.err = fmt.Errorf("the recording %s ends early: the disk fell %d s behind", r.path, backlogSeconds)
		return
	}
	encoder := pcm.Encoder{Format: r.spec.Format}
	r.backlog = append(r.backlog, make([]byte, len(interleaved)*encoder.Format.Size())...)
	encoder.Encode(r.backlog[used:], 1, interleaved)
}

// Err says why the recording has ended early, if it has. The file keeps what came before.
func (r *Recorder) Err() error {
	r.lock.Lock()
	defer r.lock.Unlock()
	return r.err
}

// Close writes what is left and returns Err. It gives up waiting for a stalled
// disk, and leaves the writing to go on by itself.
func (r *Recorder) Close() error {
	r.lock.Lock()
	if !r.closed {
		r.closed = true
		close(r.closing)
	}
	r.lock.Unlock()
	select {
	case <-r.done:
		return r.Err()
	case <-time.After(r.timeout):
		return fmt.Errorf("the end of the recording %s is not saved yet: the disk does not answer", r.path)
	}
}

func (r *Recorder) frameSize() int { return r.spec.Channels * r.spec.Format.Size() }

func (r *Recorder) run(file disk) {
	defer close(r.done)
	syncFolder(r.path)
	err := r.keepWriting(file)
	for _, finish := range []func() error{file.Sync, file.Close} {
		if failure := finish(); err == nil {
			err = failure
		}
	}
	r.lock.Lock()
	defer r.lock.Unlock()
	if err != nil && r.err == nil {
		r.err = fmt.Errorf("the recording ends early: %w", err)
	}
}

// keepWriting rewrites the header after each piece. A power cut may then leave
// a header that promises up to a second too much, which readers put up with;
// one that promised too little would hide audio from them.
func (r *Recorder) keepWriting(file disk) error {
	ticker := time.NewTicker(writeInterval)
	defer ticker.Stop()
	headerSize, synced := int64(len(r.spec.WAVHeader(0))), time.Now()
	var piece []byte
	var size int64
	for last := false; !last; {
		select {
		case <-ticker.C:
		case <-r.closing:
			last = true
		}
		r.lock.Lock()
		piece, r.backlog = r.backlog, piece[:0]
		r.lock.Unlock()

		n, err := file.WriteAt(piece, headerSize+size)
		size += int64(n)
		// Even on a full disk, the header can be made to count what did fit.
		if _, failure := file.WriteAt(r.spec.WAVHeader(size/int64(r.frameSize())), 0); err == nil {
			err = failure
		}
		if err == nil && time.Since(synced) >= syncInterval {
			synced, err = time.Now(), file.Sync()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// syncFolder makes a new file's name survive a power cut, where the system can.
func syncFolder(path string) {
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		_ = folder.Sync()
		folder.Close()
	}
}
