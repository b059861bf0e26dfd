package record

import (
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/supervisor/notices"
)

// Feed is an engine's tap on its master.
type Feed interface {
	SetTap(channels int)
	FlushTap()
}

// Tap hands the master to a recording and to those who listen, from one engine
// to the next. It is safe for concurrent use. Only Record and Stop wait.
type Tap struct {
	folder string
	board  *notices.Board

	lock      sync.Mutex
	feed      Feed
	format    control.Audio // the feed's, with no samples
	listeners notices.Listeners[control.Audio]
	recorder  *Recorder
	creating  bool
}

// NewTap takes the folder in which recordings go by default.
func NewTap(folder string, board *notices.Board) *Tap { return &Tap{folder: folder, board: board} }

// Attach goes on with a new engine.
func (t *Tap) Attach(feed Feed, rate, channels int) {
	t.lock.Lock()
	defer t.lock.Unlock()
	t.feed, t.format = feed, control.Audio{Rate: rate, Channels: channels}
	t.adjust()
}

// adjust ends a recording that no longer fits, and has the engine copy the master only while that is wanted.
func (t *Tap) adjust() {
	if r := t.recorder; r != nil && (r.spec.Rate != t.format.Rate || r.spec.Channels != t.format.Channels) {
		t.abandon(errors.New("the sample rate or the master's width has changed"))
	}
	switch {
	case t.feed == nil:
	case t.recorder != nil || t.listeners.Any():
		t.feed.SetTap(t.format.Channels)
	default:
		t.feed.SetTap(0)
	}
}

func (t *Tap) abandon(why error) {
	recorder := t.recorder
	t.recorder = nil
	go recorder.Close()
	t.board.SetProblem(notices.Recording, fmt.Sprintf("the recording %s has ended early: %v", recorder.path, why))
}

// Hear takes what the feed has played. lost says that some is missing before it.
func (t *Tap) Hear(samples []float32, lost bool) {
	t.lock.Lock()
	defer t.lock.Unlock()
	audio := t.format
	audio.Samples = samples
	t.listeners.Tell(audio)
	if t.recorder == nil {
		return
	}
	t.recorder.Write(samples)
	if err := t.recorder.Err(); err != nil {
		t.abandon(err)
		t.adjust()
	} else if lost {
		t.board.SetProblem(notices.Recording, "the recording "+t.recorder.path+" has a gap: the machine was too busy to fetch the sound")
	}
}

// Listen implements control.Observer.
func (t *Tap) Listen(hear func(control.Audio)) (cancel func()) {
	t.lock.Lock()
	defer t.lock.Unlock()
	remove := t.listeners.Add(hear)
	t.adjust()
	return func() {
		t.lock.Lock()
		defer t.lock.Unlock()
		remove()
		t.adjust()
	}
}

// Path is the file being written, if any.
func (t *Tap) Path() string {
	t.lock.Lock()
	defer t.lock.Unlock()
	if t.recorder == nil {
		return ""
	}
	return t.recorder.path
}

// Record is control.Host's, once there has been an Attach.
func (t *Tap) Record(path string) (string, error) {
	t.lock.Lock()
	defer t.lock.Unlock()
	switch extension := filepath.Ext(path); {
	case t.recorder != nil:
		return "", control.Conflict("%s is being recorded; stop that first", t.recorder.path)
	case t.creating:
		return "", control.Conflict("a file is being recorded; stop that first")
	case path != "" && extension == "":
		path += ".wav"
	case path != "" && !strings.EqualFold(extension, ".wav"):
		return "", control.Invalid("a recording is a WAV file; end its name in .wav, not %s", extension)
	}
	format := t.format
	t.creating = true
	t.lock.Unlock()
	recorder, path, err := create(t.folder, path, format)
	t.lock.Lock()
	t.creating = false
	if errors.Is(err, fs.ErrExist) {
		err = control.Conflict("%w", err)
	}
	if err != nil {
		return "", err
	}
	t.recorder = recorder
	t.board.SetProblem(notices.Recording, "")
	t.adjust()
	t.board.EmitStatus()
	slog.Info("recording to " + path)
	return path, nil
}

func create(folder, name string, format control.Audio) (*Recorder, string, error) {
	stem := "recording-" + time.Now().Format("2006-01-02-150405")
	for attempt := 1; ; attempt++ {
		path := name
		if name == "" && attempt == 1 {
			path = stem + ".wav"
		} else if name == "" {
			path = fmt.Sprintf("%s-%d.wav", stem, attempt)
		}
		if !filepath.IsAbs(path) {
			path = filepath.Join(folder, path)
		}
		recorder, err := Start(path, format.Rate, format.Channels)
		if name != "" || !errors.Is(err, fs.ErrExist) {
			return recorder, path, err
		}
	}
}

// Stop ends the recording, with all that has been played.
func (t *Tap) Stop() error {
	t.lock.Lock()
	feed, recording := t.feed, t.recorder != nil
	t.lock.Unlock()
	if recording {
		feed.FlushTap()
	}
	t.lock.Lock()
	recorder := t.recorder
	t.recorder = nil
	t.adjust()
	t.lock.Unlock()
	if recorder == nil {
		return control.Conflict("nothing is being recorded")
	}
	err := recorder.Close()
	t.board.EmitStatus()
	if err == nil {
		slog.Info("recorded " + recorder.path)
	}
	return err
}
