package lv2format

import (
	"strings"
	"testing"
	"unsafe"

	"dssihost/internal/sys/ffi"
)

var (
	testLogger  = logger{name: "Amp"}
	noArguments [32]byte // a va_list
)

// logged returns what comes of logging each text at a level, with no reader meanwhile.
func logged(t *testing.T, level uint32, texts ...string) string {
	t.Helper()
	var out strings.Builder
	logRing.writing.Lock()
	defer logRing.writing.Unlock()
	for _, text := range texts {
		format := ffi.CString(text)
		logLine(addressOf(&testLogger), uintptr(level), uintptr(unsafe.Pointer(format)), addressOf(&noArguments))
	}
	drainLog(&out)
	return out.String()
}

func TestTheLog(t *testing.T) {
	mustHost(t)
	note, room := uris.ID(nsLog+"Note"), len(logRing.lines)
	flood := strings.Split(strings.Repeat("x", room+10), "")
	for name, c := range map[string]struct {
		level uint32
		texts []string
		want  string
	}{
		"lines end once":  {note, []string{"one\n\n", "100%%"}, "Amp: one\nAmp: 100%\n"},
		"traces are left": {ids.logTrace, []string{"one"}, ""},
		"a long line":     {note, []string{strings.Repeat("x", 1000), "y"}, "Amp: " + strings.Repeat("x", 506) + "\nAmp: y\n"},
		"a flood":         {note, flood, strings.Repeat("Amp: x\n", room)},
	} {
		if got := logged(t, c.level, c.texts...); got != c.want || logWaits() {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
