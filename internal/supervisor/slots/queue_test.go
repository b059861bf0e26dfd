package slots

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/control"
	"dssihost/session"
)

// push reads such words as c1=5 (a control), p=2 (a program), note, and key=value.
func (q *queue) push(word string) {
	var port, value int
	if _, err := fmt.Sscanf(word, "c%d=%d", &port, &value); err == nil {
		q.pushValue(op{kind: controlOp, port: port, value: float32(value)})
	} else if _, err := fmt.Sscanf(word, "p=%d", &value); err == nil {
		q.pushValue(op{kind: programOp, program: &session.Program{Number: value}})
	} else if key, text, isKey := strings.Cut(word, "="); isKey {
		q.pushConfigure(op{setting: session.Setting{Key: key, Value: text}})
	} else {
		q.pushMIDI([]byte(word))
	}
}

func (q *queue) words() (words []string) {
	for !q.empty() {
		switch o := q.pop(); o.kind {
		case controlOp:
			words = append(words, fmt.Sprintf("c%d=%v", o.port, o.value))
		case programOp:
			words = append(words, fmt.Sprint("p=", o.program.Number))
		case configureOp:
			words = append(words, o.setting.Key+"="+o.setting.Value)
		case midiOp:
			words = append(words, string(o.message))
		}
	}
	return words
}

func TestWhatAQueueKeeps(t *testing.T) {
	for name, c := range map[string]struct {
		room        int // left in it
		given, want string
	}{
		"the last of each value":        {maxQueue, "c1=1 c2=1 p=1 c1=2 p=2 c2=3", "c1=2 p=2 c2=3"},
		"the values that a note hears":  {maxQueue, "c1=1 p=1 note c1=2 p=2", "c1=1 p=1 note c1=2 p=2"},
		"the values that a key follows": {maxQueue, "c1=1 k=a c1=2", "c1=1 k=a c1=2"},
		"every value of a key":          {maxQueue, "k=a k=b j=a k=c", "k=a k=b j=a k=c"},
		"when full, no MIDI":            {1, "on off", "on"},
		"when full, the last values":    {3, "c1=1 p=1 note c1=2 p=2 c2=1 c2=2", "note c1=2 p=2 c2=2"},
		"when full, a key's last value": {3, "k=a k=b note k=c k=d", "k=a note k=d"},
	} {
		var q queue
		for range maxQueue - c.room {
			q.push("filler")
		}
		for _, word := range strings.Fields(c.given) {
			q.push(word)
		}
		if got := strings.Join(q.words()[maxQueue-c.room:], " "); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
		if q.holdsControl(1) || q.holdsProgram() || q.holdsConfigure() || q.bytes != 0 {
			t.Errorf("%s: it is empty, but counts %+v", name, q)
		}
	}
}

func TestAFloodOfAnyKindStaysWithinTheLimit(t *testing.T) {
	var q queue
	for round := range 2 * maxQueue {
		for _, word := range []string{fmt.Sprint("c1=", round), "note", fmt.Sprint("p=", round), fmt.Sprint("k=", round)} {
			q.push(word)
		}
	}
	last := fmt.Sprint(2*maxQueue - 1)
	if words := q.words(); len(words) > maxQueue || !slices.Equal(words[len(words)-3:], []string{"c1=" + last, "p=" + last, "k=" + last}) {
		t.Errorf("%d wait, and end in %q", len(words), words[len(words)-3:])
	}
}

func TestAValueThatIsReplacedAtTheLimitIsStillAnswered(t *testing.T) {
	var q queue
	answer, before := make(chan control.Configured, 1), &session.Setting{Key: "k", Value: "old"}
	q.push("j=" + strings.Repeat("x", session.MaxConfigureTotal))
	q.pushConfigure(op{setting: session.Setting{Key: "k", Value: "a"}, previous: before, answer: answer})
	if !q.takesConfigure("k") || q.takesConfigure("j") || q.takesConfigure("new") {
		t.Error("it must take only a key that it can replace, and the first may be under way")
	}
	q.push("k=b")
	settings := []session.Setting{{Key: "i", Value: "kept"}, {Key: "j"}, {Key: "k", Value: "b"}}
	if got := q.before(settings); len(answer) != 1 || !slices.Equal(got, []session.Setting{settings[0], *before}) {
		t.Errorf("there are %d answers, and a new instance would start from %v", len(answer), got)
	}
}
