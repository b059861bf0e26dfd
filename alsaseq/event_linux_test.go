package alsaseq

import (
	"fmt"
	"os/exec"
	"reflect"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

func TestEventLayoutMatchesTheCHeader(t *testing.T) {
	testrig.CheckLayouts(t, []string{"alsa/asoundlib.h"},
		testrig.Layout{Go: reflect.TypeFor[Event](), C: "snd_seq_event_t", Fields: "type flags tag queue time source dest data"},
		testrig.Layout{Go: reflect.TypeFor[eventAddress](), C: "snd_seq_addr_t", Fields: "client port"},
		testrig.Layout{Go: reflect.TypeFor[controlData](), C: "snd_seq_ev_ctrl_t", Fields: "channel param value"},
	)
}

func TestEventsAreThoseOfLibasound(t *testing.T) {
	var args, want []string
	for _, message := range shortMessages() {
		var event Event
		event.SetMIDI(message, 0)
		args = append(args, fmt.Sprintf("%x", message))
		want = append(want, fmt.Sprintf("%02x%x", uint8(event.kind), event.data))
	}
	output, err := exec.Command(testrig.CompileC(t, "testdata/event_codec.c", "-lasound"), args...).Output()
	got := strings.Fields(string(output))
	if err != nil || len(got) != len(want) {
		t.Fatalf("%d of %d events: %v", len(got), len(want), err)
	}
	for i := range want {
		if got[i] != want[i] {
			t.Errorf("message %s: libasound makes %s, we make %s", args[i], got[i], want[i])
		}
	}
}
