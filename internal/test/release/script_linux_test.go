package release

import (
	"bytes"
	"encoding/hex"
	"io"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

// step is some actions and what they must lead to. testdata/README.md has the syntax.
type step struct{ actions, effects []string }

func readScript(t *testing.T, path string) (steps []step) {
	t.Helper()
	var current step
	for _, line := range readList(t, path) {
		effect, isEffect := strings.CutPrefix(line, "\t")
		switch {
		case strings.HasPrefix(line, "#"):
		case isEffect:
			current.effects = append(current.effects, effect)
		case len(current.effects) > 0:
			steps, current = append(steps, current), step{actions: []string{line}}
		default:
			current.actions = append(current.actions, line)
		}
	}
	if len(current.effects) == 0 {
		t.Fatalf("%s ends with no effect to check", path)
	}
	return append(steps, current)
}

// play runs a script on a new daemon, and returns its remote.
func play(t *testing.T, script string) *remote {
	t.Helper()
	r := startRemote(t)
	for _, step := range readScript(t, filepath.Join("testdata", script)) {
		what := strings.Join(step.actions, "; ")
		r.forget()
		// An effect that is there already would prove nothing.
		testrig.Eventually(t, step.effects[0]+" is false, before "+what, func() bool { return !r.shows(t, step.effects[0]) })
		for _, action := range step.actions {
			r.act(t, action)
		}
		for _, effect := range step.effects {
			testrig.Eventually(t, effect+", after "+what, func() bool { return r.shows(t, effect) })
		}
	}
	return r
}

// shows reports whether an effect, [not] SOURCE LINE, is true now.
func (r *remote) shows(t *testing.T, effect string) bool {
	t.Helper()
	effect, negated := strings.CutPrefix(effect, "not ")
	source, line, _ := strings.Cut(effect, " ")
	return slices.Contains(r.observe(t, source), line) != negated
}

func TestEveryOSCPathHasItsEffect(t *testing.T) {
	t.Parallel()
	play(t, "osc.script")
}

func TestEveryCtlCommandHasItsEffect(t *testing.T) {
	t.Parallel()
	play(t, "ctl.script")
}

func TestEveryHTTPRouteHasItsEffectAndItsAnswer(t *testing.T) {
	t.Parallel()
	r := play(t, "http.script")
	holdList(t, "testdata/http-answers.txt", append(r.answerTypes, r.eventTypes(t)...))
}

func TestTheAudioRouteStreamsTheMaster(t *testing.T) {
	t.Parallel()
	r := startRemote(t)
	stream := r.open(t, http.MethodGet, "/api/v1/audio", "")
	r.act(t, "osc /dssi/ts/midi m 00903c64")
	header, samples := make([]byte, 44), make([]byte, 1<<16)
	_, err := io.ReadFull(stream.Body, header)
	testrig.Must(t, err)
	holdList(t, "testdata/http-audio.txt", []string{stream.Status, stream.Header.Get("Content-Type"), "header " + hex.EncodeToString(header)})
	testrig.Eventually(t, "the stream has the note", func() bool {
		_, err := io.ReadFull(stream.Body, samples)
		testrig.Must(t, err)
		return bytes.Count(samples, []byte{0}) < len(samples)
	})
}
