package httpapi

import (
	"encoding/json"
	"strings"
	"testing"

	"dssihost/internal/control"
)

func TestAClientThatTakesNothingGetsABoundedBacklogAndAStatus(t *testing.T) {
	for _, flood := range []struct {
		text        string
		count, most int
	}{{"", 10 * maxBacklog, maxBacklog}, {strings.Repeat("x", maxBodySize), 100, 3}} {
		pending := backlog{ready: make(chan struct{}, 1)}
		for i := range flood.count {
			pending.add(control.Change{Kind: control.ChangeConfigure, Number: i, Text: flood.text})
		}
		changes, needsStatus := pending.take()
		if len(changes) > flood.most || !needsStatus || changes[len(changes)-1].Number != flood.count-1 {
			t.Errorf("kept %d changes; status due: %v", len(changes), needsStatus)
		}
		pending.add(control.Change{Kind: control.ChangeControl})
		if changes, needsStatus := pending.take(); len(changes) != 1 || needsStatus {
			t.Errorf("after catching up: %d changes; status due: %v", len(changes), needsStatus)
		}
	}
}

func TestAChangeKeepsItsZeroesAndNoOtherFields(t *testing.T) {
	for want, change := range map[string]control.Change{
		`{"kind":"control","plugin":"a","port":0,"value":0.1}`:  {Kind: control.ChangeControl, Plugin: "a", Value: float64(float32(0.1))},
		`{"kind":"program","plugin":"a","bank":0,"number":0}`:   {Kind: control.ChangeProgram, Plugin: "a"},
		`{"kind":"configure","plugin":"a","key":"k","text":""}`: {Kind: control.ChangeConfigure, Plugin: "a", Key: "k"},
		`{"kind":"mixer","target":"t/gain","value":0}`:          {Kind: control.ChangeMixer, Target: "t/gain"},
		`{"kind":"scene","scene":"verse"}`:                      {Kind: control.ChangeScene, Text: "verse"},
	} {
		if got, _ := json.Marshal(publicChange(change)); string(got) != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
