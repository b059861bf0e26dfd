package stage

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/test/testrig"
)

func TestARecordingIsWholeHoweverItEnds(t *testing.T) {
	const frames = rate / 5
	for name, end := range map[string]func(*live){
		"stopped": func(l *live) {
			l.osc.Send(l.t, "/host/record/stop")
			l.await("it has stopped", func() bool { return strings.Contains(l.Stderr.String(), "recorded") })
		},
		"SIGTERM": func(l *live) { l.Stop(l.t, syscall.SIGTERM) },
		"kill -9": func(l *live) { l.Stop(l.t, syscall.SIGKILL) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			const rig = `tracks: [{plugins: ["$signals:pattern"]}]`
			l := onNull(t, rig)
			path := filepath.Join(filepath.Dir(l.path), "take 1.wav")
			l.osc.Send(t, "/host/record", "take 1")
			l.await("it records", func() bool { return l.Status(t).Recording == path })
			l.reload(rig)
			l.await("there is enough", func() bool { info, err := os.Stat(path); return err == nil && info.Size() > 2*frames*8 })
			end(l)
			audio := testrig.ReadAudio(t, path)
			var right []float64
			for _, sample := range audio.Channels[1] {
				right = append(right, float64(sample))
			}
			testrig.CheckPattern(t, right, max(len(right)-1, frames))
		})
	}
}

func TestARecordingReplacesNoFile(t *testing.T) {
	t.Parallel()
	l := onNull(t, dc)
	l.Do(t, "POST", "recording", `{"path": "a.wav"}`)
	if refusal := l.try("POST", "recording", `{"path": "b.wav"}`); !strings.Contains(refusal, "stop that first") {
		t.Errorf("a second recording: %q", refusal)
	}
	l.Do(t, "DELETE", "recording", "")
	if refusal := l.try("POST", "recording", `{"path": "a.wav"}`); !strings.Contains(refusal, "conflict") {
		t.Errorf("a name that is taken: %q", refusal)
	}
}
