package host

// The master, for recording and for those who listen.

import (
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"path/filepath"
	"strings"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/supervisor/record"
)

type tap struct {
	listeners listeners[control.Audio]
	recorder  *record.Recorder
	path      string
	// format is that of the recording, and has no samples.
	format control.Audio
}

func (h *Host) format() control.Audio {
	return control.Audio{Rate: h.opened.Rate, Channels: h.settings.Channels}
}

func (h *Host) resumeTap() {
	t, now := &h.tap, h.format()
	if t.recorder != nil && (t.format.Rate != now.Rate || t.format.Channels != now.Channels) {
		h.abandonRecording(errors.New("the sample rate or the master's width has changed"))
	}
	if t.recorder == nil && len(t.listeners.all) == 0 {
		now.Channels = 0
	}
	if h.engine != nil {
		h.engine.SetTap(now.Channels)
	}
}

func (h *Host) hear(samples []float32, lost bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	t, audio := &h.tap, h.format()
	audio.Samples = samples
	t.listeners.tell(audio)
	if t.recorder == nil {
		return
	}
	if t.recorder.Write(samples); t.recorder.Err() != nil {
		h.abandonRecording(t.recorder.Err())
		h.resumeTap()
	} else if lost {
		h.complain(recordingTrouble, "the recording "+t.path+" has a gap: the machine was too busy to fetch the sound")
	}
}

func (h *Host) abandonRecording(why error) {
	recorder, path := h.tap.recorder, h.tap.path
	h.tap.recorder, h.tap.path = nil, ""
	go recorder.Close()
	h.complain(recordingTrouble, fmt.Sprintf("the recording %s has ended early: %v", path, why))
}

// Listen implements control.Observer.
func (h *Host) Listen(hear func(control.Audio)) (cancel func()) {
	h.mu.Lock()
	defer h.mu.Unlock()
	remove := h.tap.listeners.add(hear)
	h.resumeTap()
	return func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		remove()
		h.resumeTap()
	}
}

// Record implements control.Host.
func (h *Host) Record(path string) (string, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	t := &h.tap
	switch extension := filepath.Ext(path); {
	case t.path != "":
		return "", conflict("%s is being recorded; stop that first", t.path)
	case h.engine == nil:
		return "", conflict("there is nothing to record yet: %s", h.supervisor.waiting)
	case path != "" && extension == "":
		path += ".wav"
	case path != "" && !strings.EqualFold(extension, ".wav"):
		return "", invalidf("a recording is a WAV file; end its name in .wav, not %s", extension)
	}
	t.path, t.format = "a file", h.format()
	var recorder *record.Recorder
	var err error
	format := t.format
	h.unlocked(func() { recorder, path, err = createRecording(h.source.Folder, path, format) })
	if err != nil {
		if t.path = ""; errors.Is(err, fs.ErrExist) {
			err = conflict("%w", err)
		}
		return "", err
	}
	t.recorder, t.path = recorder, path
	h.complain(recordingTrouble, "")
	h.resumeTap()
	h.emitStatus()
	slog.Info("recording to " + path)
	return path, nil
}

func createRecording(folder, name string, format control.Audio) (*record.Recorder, string, error) {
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
		recorder, err := record.Start(path, format.Rate, format.Channels)
		if name != "" || !errors.Is(err, fs.ErrExist) {
			return recorder, path, err
		}
	}
}

// StopRecording implements control.Host.
func (h *Host) StopRecording() (err error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	t := &h.tap
	if engine := h.engine; engine != nil && t.recorder != nil {
		h.unlocked(engine.FlushTap)
	}
	recorder, path := t.recorder, t.path
	if recorder == nil {
		return conflict("nothing is being recorded")
	}
	t.recorder, t.path = nil, ""
	h.resumeTap()
	h.unlocked(func() { err = recorder.Close() })
	h.emitStatus()
	if err == nil {
		slog.Info("recorded " + path)
	}
	return err
}
