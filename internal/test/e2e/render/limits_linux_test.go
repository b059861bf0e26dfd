package render

import (
	"bytes"
	"encoding/binary"
	"os"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/media/smf"
	"dssihost/internal/plugin"
	"dssihost/internal/test/testrig"
)

// filledSong writes a MIDI file of almost so many bytes, which repeats some events after a program change.
func filledSong(t *testing.T, size int, events string) string {
	track := "\x00\xc0\x00" + strings.Repeat(events, (size-40)/len(events)) + "\x00\xff\x2f\x00"
	header := binary.BigEndian.AppendUint32([]byte("MThd\x00\x00\x00\x06\x00\x00\x00\x01\x7f\xffMTrk"), uint32(len(track)))
	return testrig.WriteFile(t, "full.mid", string(header)+track)
}

func TestTheLimitOnAMIDIFileHoldsInLittleMemory(t *testing.T) {
	const start = `ulimit -v 3000000; `
	for _, events := range []string{"\x01\x00", "\x01\xff\x58\x02\x03\x02\x01\xff\x58\x02\x04\x02"} { // the most messages; the longest tempo map
		shell(t, start+`"$0" render "$2" --midi "$1" --rate 8000 --tail 0 -o /dev/null`, filledSong(t, smf.MaxBytes, events), unity)
	}
	large := filledSong(t, 100, "\x01\x00")
	testrig.Must(t, os.Truncate(large, 114<<20))
	for _, line := range []string{
		`"$0" render "$2" --midi "$1" -o /dev/null`,
		`"$0" render "$2" --midi <(cat "$1" /dev/zero) -o /dev/null`,
		`timeout 30 "$0" run "$2" --midi "$1" --driver null --osc off --http off`,
	} {
		testrig.MustSay(t, string(shell(t, start+"! "+line+" 2>&1", large, unity)), "larger than the limit of 16 MiB")
	}
}

func TestASysExPlaysUpToTheLimitThatIsNamed(t *testing.T) {
	say := func(size int) string {
		event := slices.Concat(testrig.AppendMIDINumber([]byte{0xf0}, size-1), bytes.Repeat([]byte{1}, size-2), []byte{0xf7})
		song := testrig.WriteMIDI(t, testrig.MIDITrack{}.Raw(0, event...).Until(99))
		return run(t, keys(t), "--midi", song, "--tail", "0", "-o", os.DevNull).Stderr
	}
	if said := say(plugin.MaxMessage); said != "" {
		t.Errorf("at the limit: %s", said)
	}
	if said := say(plugin.MaxMessage + 1); !strings.Contains(said, "the limit is 32 KiB") || strings.Contains(said, "--period") {
		t.Errorf("past the limit: %s", said)
	}
}
