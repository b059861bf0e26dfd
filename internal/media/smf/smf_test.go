package smf

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/media/midi"
	"dssihost/internal/test/testrig"
)

func fromHex(text string) []byte {
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		panic(err)
	}
	return data
}

func chunk(id, body string) []byte {
	return append(binary.BigEndian.AppendUint32([]byte(id), uint32(len(fromHex(body)))), fromHex(body)...)
}

// file has 100 ticks a quarter, so a delta of hex 64 is half a second.
func file(kind int, tracks ...string) []byte {
	data := chunk("MThd", fmt.Sprintf("%04x %04x 0064", kind, len(tracks)))
	for _, track := range tracks {
		data = append(data, chunk("MTrk", track)...)
	}
	return data
}

func zeros(bytes int) string { return strings.Repeat("00", bytes) }

func describe(song *Song) string {
	var text strings.Builder
	for _, event := range song.Events {
		fmt.Fprintf(&text, "%.10g:%x ", event.Seconds, song.Message(event))
	}
	return fmt.Sprintf("%send %.10g", text.String(), song.Seconds)
}

const (
	end      = " 00ff2f00"
	note     = "00903c40 64803c00" + end
	noteSong = "0:903c40 0.5:803c00 end 0.5"
	slow     = "00ff51030f4240 " // a quarter a second
)

var files = []struct {
	name    string
	data    []byte
	want    string
	warning string
}{
	{"type 0", file(0, note), noteSong, ""},
	{"type 1 shares its tempo", file(1, "64c005"+end, slow+note), "0:903c40 1:c005 1:803c00 end 1", ""},
	{"type 2 does not", file(2, slow+note, note), "0:903c40 1:803c00 1:903c40 1.5:803c00 end 1.5", ""},
	{"silence at the end", file(0, "00d07f 8148ff2f00"), "0:d07f end 1", ""},
	{"a long delta", file(0, "ffffff7f d001"+end), "1342177.275:d001 end 1342177.275", ""},
	{"running status across meta and SysEx", file(0, "00903c40 00ff010141 003e40 00f0027ef7 644040"+end), "0:903c40 0:903e40 0:f07ef7 0.5:904040 end 0.5", ""},
	{"SysEx in packets", file(0, "00f0024301 64f70102 64f70203f7"+end), "1:f043010203f7 end 1", ""},
	{"SysEx with its F0 twice", file(0, "00f003f043f7"+end), "0:f043f7 end 0", ""},
	{"escapes", file(0, "00f707faf301f07e01f7"+end), "0:fa 0:f301 0:f07e01f7 end 0", ""},
	{"SysEx with no end", file(0, "00f0024301 64c001"+end), "0:f04301f7 0.5:c001 end 0.5", "SysEx with no end"},
	{"SysEx with a status inside", file(0, "00f00243f7 00f00290f7"+end), "0:f043f7 end 0", "above 127"},
	{"SysEx too long", file(0, "00f0828000"+zeros(32767)+"f7"+note), noteSong, "32769 bytes, and the limit is 32 KiB"},
	{"SysEx too long in packets", file(0, "00f0818000"+zeros(16384)+"00f7818000"+zeros(16383)+"f7"+note), noteSong, "the limit is 32 KiB"},
	{"SysEx of the greatest length, twice", file(0, "00f081ff7f"+zeros(32766)+"f7 64f081ff7f"+zeros(32766)+"f7"+end),
		"0:f0" + zeros(32766) + "f7 0.5:f0" + zeros(32766) + "f7 end 0.5", ""},
	{"too much SysEx at once", file(1, "64f081ff7f"+zeros(32766)+"f7"+end, "64f001f7"+end),
		"0.5:f0" + zeros(32766) + "f7 0.5:f0f7 end 0.5", "32 KiB of SysEx comes at 0.500 s"},
	{"bad escape", file(0, "00f7029001"+note), noteSong, "no MIDI message"},
	{"system messages", file(0, "00f8 00f20102 00f4"+note), noteSong, "system messages"},
	{"value out of range", file(0, "00803cff"+end), "0:803c7f end 0", "read as 127"},
	{"zero tempo", file(0, "00ff5103000000"+note), noteSong, "impossible tempo"},
	{"no end of track", file(0, "00903c40 64803c00"), noteSong, "no end-of-track"},
	{"events after the end", file(0, note+note), noteSong, ""},
	{"cut short", file(0, note)[:29], "0:903c40 end 0.5", "claims more bytes"},
	{"no status", file(1, "003c40"+end, note), noteSong, "no status byte"},
	{"endless number", file(1, "ffffffff7f", note), noteSong, "more than four bytes"},
	{"unknown chunk", slices.Insert(file(0, note), 14, chunk("XFIH", "4d54726b 00000000")...), noteSong, ""},
	{"padding between chunks", slices.Insert(file(0, note), 14, 0), noteSong, "stray bytes"},
	{"padding at the end", append(file(0, note), bytes.Repeat([]byte{0x1a}, 90)...), noteSong, ""},
	{"wrong length", slices.Replace(file(1, end, note), 18, 19, 0x7f), noteSong, "claims more bytes"},
	{"wrong track count", append(file(1), chunk("MTrk", note)...), noteSong, "counts 0 tracks"},
	{"long header", append(chunk("MThd", "0000 0001 0064 abcd"), chunk("MTrk", note)...), noteSong, ""},
	{"MacBinary", append(make([]byte, 128), file(0, note)...), noteSong, ""},
	{"RMID", slices.Concat([]byte("RIFF\x00\x00\x00\x00RMIDDISP\x05\x00\x00\x00MThd.\x00data\x22\x00\x00\x00"), file(0, note), []byte("LIST\x04\x00\x00\x00MTrk")), noteSong, ""},
	{"SMPTE ignores tempo", append(chunk("MThd", "0000 0001 e728"), chunk("MTrk", slow+note)...), "0:903c40 0.1:803c00 end 0.1", ""},
	{"SMPTE drop frame", append(chunk("MThd", "0000 0001 e301"), chunk("MTrk", "1ec001"+end)...), "1.001:c001 end 1.001", ""},
}

func TestFilesAsTheyAreFound(t *testing.T) {
	for _, f := range files {
		song, err := Parse(f.data)
		if err != nil {
			t.Errorf("%s: %v", f.name, err)
			continue
		}
		if got := describe(song); got != f.want {
			t.Errorf("%s:\n got %s\nwant %s", f.name, got, f.want)
		}
		if got := strings.Join(song.Warnings, "; "); !strings.Contains(got, f.warning) || (got == "") != (f.warning == "") {
			t.Errorf("%s: the warnings are %q; want %q", f.name, got, f.warning)
		}
	}
}

func TestErrorsNameTheFileAndTheCause(t *testing.T) {
	for want, data := range map[string][]byte{
		"not a Standard MIDI File": []byte("RIFF....WAVEfmt "),
		"no MThd":                  nil,
		"cut short":                file(0)[:12],
		"of type 3":                file(3, note),
		"no track":                 file(1),
		"resolution of 0":          chunk("MThd", "0000 0001 e700"),
		"the limit is 1000":        file(0, "00ff5103ffffff ffffff7fc001"+end),
	} {
		path := testrig.WriteFile(t, "bad.mid", string(data))
		if _, err := Load(path); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
			t.Errorf("got %v; want %q", err, want)
		}
	}
}

func TestATooLargeFileIsRefusedUnread(t *testing.T) {
	for want, start := range map[string][]byte{"the limit of 16 MiB": file(0, note), "not a Standard MIDI File": []byte("RIFF....WAVEfmt ")} {
		path := testrig.WriteFile(t, "large", string(start))
		testrig.Must(t, os.Truncate(path, MaxBytes+1))
		var err error
		if used := allocatedBy(func() { _, err = Load(path) }); err == nil || !strings.Contains(err.Error(), want) || used > 1<<20 {
			t.Errorf("got %v after taking %d bytes; want %q", err, used, want)
		}
	}
}

func allocatedBy(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestWarningsAreLimited(t *testing.T) {
	song, err := Parse(file(1, slices.Repeat([]string{"00f8 00f8"}, 100)...))
	if err != nil || len(song.Warnings) != maxWarnings+1 {
		t.Errorf("got %v, %+v", err, song)
	}
}

func TestTheTempoMapCountsBars(t *testing.T) {
	song, err := Load(testrig.WriteMIDI(t, testrig.MIDITrack{}.Meter(0, 3, 4).Tempo(0, 60).Meter(2*1440, 6, 8).Tempo(2*1440+720, 120)))
	if err != nil {
		t.Fatal(err)
	}
	if got, want := fmt.Sprint(song.Tempo), "[{0 60 3 4 1 1 0 0} {6 60 6 8 3 1 0 11520} {7.5 120 6 8 3 4 0 11520}]"; got != want {
		t.Errorf("got %s; want %s", got, want)
	}
}

func TestAnHourOfTempoChangesIsExact(t *testing.T) {
	const division, rate = 384, 192000
	r := rand.New(rand.NewPCG(1, 2))
	var conductor, notes testrig.MIDITrack
	var want []float64
	for tick, elapsed := 0, int64(0); elapsed < 3600e6*division; {
		quarter, ticks := 200000+r.IntN(800000), 1+r.IntN(100)
		conductor = conductor.Tempo(tick, 60e6/float64(quarter))
		tick, elapsed = tick+ticks, elapsed+int64(quarter)*int64(ticks)
		notes = notes.Raw(tick, midi.NoteOn, 60, 1)
		frame, _ := new(big.Rat).Mul(big.NewRat(elapsed, division*1e6), big.NewRat(rate, 1)).Float64()
		want = append(want, frame)
	}
	song, err := Parse(testrig.MIDIFile(1, division, conductor, notes))
	if err != nil || len(song.Events) != len(want) {
		t.Fatal(err)
	}
	for i, event := range song.Events {
		if math.Abs(event.Seconds*rate-want[i]) > 1e-3 {
			t.Fatalf("note %d is at frame %f; want %f", i, event.Seconds*rate, want[i])
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, file := range files {
		f.Add(file.data[:min(len(file.data), 200)])
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		song, err := Parse(data)
		if err != nil {
			return
		}
		last := 0.0
		for _, event := range song.Events {
			message := song.Message(event)
			if !midi.Valid(message) || message[0] == midi.SysEx && message[len(message)-1] != midi.SysExEnd {
				t.Fatalf("%x is not a whole message", message)
			}
			if !(last <= event.Seconds && event.Seconds <= song.Seconds) {
				t.Fatalf("an event at %v follows one at %v in a song of %v", event.Seconds, last, song.Seconds)
			}
			last = event.Seconds
		}
		for i, s := range song.Tempo {
			if !(s.Tempo > 0) || s.Bar < 1 || s.Beat < 1 || s.Beat > s.Beats || (i == 0) != (s.Seconds == 0) || i > 0 && s.Seconds <= song.Tempo[i-1].Seconds {
				t.Fatalf("a bad tempo map: %+v", song.Tempo)
			}
		}
	})
}

func TestWhatIsLeftDownIsReleased(t *testing.T) {
	song, err := Parse(file(0, "00903c40 003e40 003c40 00b1407f 00427f 644200 00903e00"+end))
	if err != nil {
		t.Fatal(err)
	}
	song.ReleaseAt(9)
	if got, want := describe(song), "0.5:903e00 9:803c00 9:803c00 9:b14000 end 0.5"; !strings.HasSuffix(got, want) {
		t.Errorf("got %s, want it to end in %s", got, want)
	}
}
