package configs_test

import (
	"bytes"
	"flag"
	"os"
	"testing"

	"dssihost/internal/test/testrig"
)

// This file is the score of demo.mid. After changing it: go test ./configs -run Score -rewrite
var rewrite = flag.Bool("rewrite", false, "write demo.mid from its score")

// A slow waltz in D, of 16 bars.
const (
	quarter = 480
	eighth  = quarter / 2
	bar     = 3 * quarter

	pianoChannel, bassChannel, leadChannel = 1, 2, 3
)

// Keys, from the octave below middle C.
const (
	d3, e3, fs3, g3, a3, bb3, b3    = 50, 52, 54, 55, 57, 58, 59
	cs4, d4, e4, fs4, g4, a4, b4    = 61, 62, 64, 66, 67, 69, 71
	bb4, cs5, d5, e5, fs5, g5, rest = 70, 73, 74, 76, 78, 79, 0
)

type note struct{ key, eighths int }

var score = []struct {
	bass   int // an octave above where it sounds
	chord  [4]int
	melody []note
}{
	{d3, [4]int{d3, a3, e4, fs4}, nil},
	{g3, [4]int{g3, b3, d4, fs4}, []note{{rest, 4}, {fs4, 1}, {g4, 1}}},
	{d3, [4]int{d3, a3, e4, fs4}, []note{{a4, 3}, {d5, 1}, {e5, 2}}},
	{b3 - 12, [4]int{fs3, b3, d4, a4}, []note{{fs5, 4}, {e5, 1}, {d5, 1}}},
	{g3, [4]int{g3, b3, d4, fs4}, []note{{b4, 3}, {d5, 1}, {b4, 2}}},
	{a3 - 12, [4]int{e3, a3, cs4, e4}, []note{{a4, 4}, {fs4, 1}, {g4, 1}}},
	{fs3, [4]int{fs3, a3, d4, e4}, []note{{a4, 3}, {d5, 1}, {fs5, 2}}},
	{g3, [4]int{g3, b3, d4, a4}, []note{{g5, 3}, {fs5, 1}, {d5, 2}}},
	{e3, [4]int{e3, b3, d4, g4}, []note{{e5, 2}, {b4, 2}, {d5, 2}}},
	{a3 - 12, [4]int{e3, a3, cs4, g4}, []note{{cs5, 4}, {a4, 1}, {cs5, 1}}},
	{b3 - 12, [4]int{fs3, b3, d4, fs4}, []note{{d5, 3}, {fs5, 1}, {e5, 1}, {d5, 1}}},
	{g3, [4]int{g3, b3, d4, g4}, []note{{b4, 4}, {d5, 2}}},
	{g3, [4]int{g3, bb3, d4, e4}, []note{{e5, 3}, {d5, 1}, {bb4, 2}}},
	{a3 - 12, [4]int{e3, a3, d4, g4}, []note{{a4, 3}, {e5, 1}, {cs5, 2}}},
	{d3, [4]int{d3, a3, e4, fs4}, []note{{d5, 9}}},
	{d3, [4]int{d3, a3, d4, fs4}, nil},
}

func demoSong() []byte {
	last := (len(score) - 1) * bar
	conductor := testrig.MIDITrack{}.Meter(0, 3, 4).Tempo(0, 104).Tempo(last-2*bar, 96).Tempo(last-bar, 88).Until(last + 2*bar)
	var piano, bass, lead testrig.MIDITrack
	for i, measure := range score {
		start := i * bar
		bass = bass.Note(start, bar-eighth/2, bassChannel, measure.bass-12, 90)
		// The piano climbs the chord and comes back; each key is held until it is needed again.
		for step, p := range []struct{ voice, eighths, velocity int }{{0, 6, 76}, {1, 4, 58}, {2, 2, 66}, {3, 3, 70}, {2, 2, 60}, {1, 1, 54}} {
			if start < last {
				piano = piano.Note(start+step*eighth, p.eighths*eighth-10, pianoChannel, measure.chord[p.voice], p.velocity)
			} else if step < len(measure.chord) {
				piano = piano.Note(start+step*eighth/4, bar, pianoChannel, measure.chord[step], p.velocity)
			}
		}
		for _, n := range measure.melody {
			if n.key != rest {
				lead = lead.Note(start, n.eighths*eighth-20, leadChannel, n.key, 76+4*min(n.eighths, 4))
			}
			start += n.eighths * eighth
		}
	}
	return testrig.MIDIFile(1, quarter, conductor, piano, bass, lead)
}

func TestTheDemoSongMatchesItsScore(t *testing.T) {
	if *rewrite {
		if err := os.WriteFile("demo.mid", demoSong(), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if file, err := os.ReadFile("demo.mid"); err != nil || !bytes.Equal(file, demoSong()) {
		t.Errorf("demo.mid is not what the score gives (%v); run this test with -rewrite", err)
	}
}
