package state

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"unsafe"

	"dssihost/internal/plugin/lv2format/atom"
	"dssihost/internal/plugin/lv2format/lilv"
	"dssihost/internal/plugin/lv2format/urid"
	"dssihost/internal/sys/ffi"
)

var (
	uris, _ = urid.New()
	types   = atom.NewTypes(uris)
	uridMap = sync.OnceValue(func() *[2]uintptr {
		return &[2]uintptr{1: ffi.NewCallback(func(_, uri, _, _ uintptr) uintptr { return uintptr(uris.Map(ffi.Bytes(uri))) })}
	})
)

var order = binary.NativeEndian

func write(folders Folders, properties *Properties, controls map[string]float32) []byte {
	w := Writer{URIs: uris, Types: &types, Folders: &folders}
	w.Begin(uris.ID("urn:test:plugin"))
	for symbol, value := range controls {
		w.Port(symbol, value)
	}
	w.End(properties)
	return w.Text
}

// readBack has lilv read text as a file in folder, as any other host would.
func readBack(t *testing.T, folder string, text []byte) (properties *Properties, controls map[string]float32) {
	t.Helper()
	path := filepath.Join(folder, "state.ttl")
	world, err := lilv.NewWorld()
	for _, failure := range []error{err, os.MkdirAll(folder, 0o777), os.WriteFile(path, text, 0o666)} {
		if failure != nil {
			t.Fatal(failure)
		}
	}
	defer world.Close()
	found := world.StateInFile(path, uintptr(unsafe.Pointer(uridMap())))
	if found == 0 {
		t.Fatalf("lilv cannot read\n%s", text)
	}
	properties, controls = new(Properties), map[string]float32{}
	found.Read(func(lookup lilv.Lookup) {
		for id := range uris.Last() + 1 {
			if value, exists := lookup(id); exists {
				properties.Set(id, value)
			}
		}
	}, func(symbol string, value atom.Value) {
		number, _ := types.Number(value)
		controls[symbol] = float32(number)
	})
	return properties, controls
}

type inventor struct{ *rand.Rand }

func (r inventor) text() string {
	pieces := []string{"a", " ", `"`, `"""`, `\`, `\n`, "\n", "\r\n", "\t", "\x01", "\x7f", "é", "🎹", "<", "#", "%20", "\xff", "\x00"}
	var text strings.Builder
	for range r.IntN(6) {
		text.WriteString(pieces[r.IntN(len(pieces))])
	}
	return text.String()
}

func (r inventor) finiteFloat() float32 {
	for {
		if number := math.Float32frombits(r.Uint32()); number-number == 0 {
			return number
		}
	}
}

func (r inventor) value(depth int) atom.Value {
	narrow := func(kind, bits uint32) atom.Value { return atom.Value{Type: kind, Body: order.AppendUint32(nil, bits)} }
	wide := func(kind uint32, bits uint64) atom.Value {
		return atom.Value{Type: kind, Body: order.AppendUint64(nil, bits)}
	}
	plain := []atom.Value{
		narrow(types.Int, r.Uint32()), narrow(types.Bool, r.Uint32N(2)), narrow(types.URID, uris.ID(fmt.Sprint("urn:test:", r.IntN(9)))),
		narrow(types.Float, r.Uint32()), narrow(types.Float, math.Float32bits(r.Float32())), narrow(types.Float, math.Float32bits(float32(math.Inf(-1)))),
		wide(types.Long, r.Uint64()), wide(types.Double, r.Uint64()), wide(types.Double, math.Float64bits(r.Float64())), wide(types.Double, math.Float64bits(float64(r.Int32()))),
		atom.Text(types.String, r.text()), atom.Text(types.URI, "urn:test:x"), atom.Text(types.Path, ""), atom.Text(types.Path, "builtin://click"),
		{Type: types.Chunk, Body: []byte(r.text())}, {Type: uris.ID("urn:test:own"), Body: []byte(r.text())},
	}
	var body []byte
	switch choice := r.IntN(len(plain) + 4*depth); {
	case choice < len(plain):
		return plain[choice]
	case choice%4 == 0:
		for range r.IntN(4) {
			body = atom.Append(body, r.value(depth-1))
		}
		return atom.Value{Type: types.Tuple, Body: body}
	case choice%4 == 1: // with one property, since lilv keeps no order
		return atom.Value{Type: types.Object, Body: atom.BeginObject(nil, uris.ID("urn:test:class")).With(uris.ID("urn:test:part"), r.value(depth-1))}
	case choice%4 == 2:
		body = order.AppendUint64(make([]byte, atom.HeaderSize), r.Uint64N(1000))
		return atom.Value{Type: types.Sequence, Body: atom.Append(body, r.value(depth-1))}
	}
	body = atom.AppendPair(nil, 4, types.Float)
	for range 2 * r.IntN(4) {
		body = order.AppendUint32(body, math.Float32bits(r.finiteFloat()))
	}
	return atom.Value{Type: types.Vector, Body: body}
}

func TestLilvReadsEveryValueBackToTheBit(t *testing.T) {
	folder := t.TempDir()
	for seed := range uint64(200) {
		r, saved, controls := inventor{rand.New(rand.NewPCG(seed, 0))}, new(Properties), map[string]float32{}
		for index := range 20 {
			saved.Set(uris.ID(fmt.Sprint("urn:test:key#", index)), r.value(2))
			controls[fmt.Sprint("port", index)] = r.finiteFloat()
		}
		text := write(Folders{Base: folder}, saved, controls)
		read, readControls := readBack(t, folder, text)
		for key, want := range saved.All() {
			if got, exists := read.Get(key); !exists || got.Type != want.Type || !bytes.Equal(got.Body, want.Body) {
				t.Fatalf("seed %d: %s comes back as %v, not %v, from\n%s", seed, uris.Unmap(key), got, want, text)
			}
		}
		for symbol, want := range controls {
			if got := readControls[symbol]; got != want {
				t.Fatalf("seed %d: the control %v comes back as %v", seed, want, got)
			}
		}
	}
}

func TestFilesInTheSessionMoveWithItAndOthersStay(t *testing.T) {
	const name, outside = `/kit/é "a" 100% #1?.wav`, "/elsewhere/a b.wav"
	saved, moved := new(Properties), filepath.Join(t.TempDir(), "new place")
	inside, other := uris.ID("urn:test:inside"), uris.ID("urn:test:outside")
	saved.Set(inside, atom.Text(types.Path, "/gig"+name))
	saved.Set(other, atom.Text(types.Path, outside))
	read, _ := readBack(t, moved+"/rig.state.d/drums", write(Folders{Base: "/gig/rig.state.d/drums", Session: "/gig"}, saved, nil))
	for key, want := range map[uint32]string{inside: moved + name, other: outside} {
		if got, _ := read.Get(key); string(got.Body) != want+"\x00" {
			t.Errorf("got %q, want %q", got.Body, want)
		}
	}
}

func TestAPathIsRelativeOnlyIfItMovesWithTheState(t *testing.T) {
	for _, c := range []struct{ base, path, want string }{
		{"/gig/s.d/a", "/gig/s.d/a/files-1/x", "files-1/x"},
		{"/gig/s.d/a", "/gig/x.wav", "../../x.wav"},
		{"/gig/s.d/a", "/gig/s.d/ab/x", "../ab/x"},
		{"/gig/s.d/a", "/gig2/x.wav", "/gig2/x.wav"},
		{"/state/a", "/gig/x.wav", "/gig/x.wav"},
		{"", "/gig/x.wav", "/gig/x.wav"},
		{"/gig/s.d/a", "builtin://x", "builtin://x"},
	} {
		folders := Folders{Base: c.base, Session: "/gig"}
		saved := folders.AppendSaved(nil, []byte(c.path))
		if back := folders.Absolute(saved); string(saved) != c.want || back != c.path {
			t.Errorf("from %q, %q is saved as %q and comes back as %q", c.base, c.path, saved, back)
		}
	}
}

func TestAKeyThatIsNoURICostsNothing(t *testing.T) {
	for _, key := range []string{"plain", "urn:test:with space", "urn:test:<é>\n", "urn:test:\xff", "1:x"} {
		saved := new(Properties)
		saved.Set(uris.ID(key), atom.Text(types.String, "kept"))
		read, _ := readBack(t, t.TempDir(), write(Folders{}, saved, nil))
		var keys []string
		for id := range read.All() {
			odd, _ := OddKey(uris.Unmap(id))
			keys = append(keys, odd)
		}
		if len(keys) != 1 || keys[0] != key {
			t.Errorf("%q comes back as %q", key, keys)
		}
	}
}

func TestOneKeyIsTakenOutAndTheRestStay(t *testing.T) {
	keys, saved := []string{"urn:test:a", "urn:test:ab", "urn:test:b"}, new(Properties)
	for _, key := range keys {
		saved.Set(uris.ID(key), atom.Text(types.String, "two\n\t\t<urn:test:b> lines"))
	}
	text := write(Folders{}, saved, nil)
	for _, key := range keys {
		rest, had := WithoutKey(text, key)
		read, _ := readBack(t, t.TempDir(), rest)
		if _, stays := read.Get(uris.ID(key)); !had || stays || read.Len() != len(keys)-1 {
			t.Errorf("without %s it is\n%s", key, rest)
		}
	}
	if _, had := WithoutKey(text, "urn:test:c"); had {
		t.Error("it had a key that was never set")
	}
}

func TestSavingAgainAllocatesNothing(t *testing.T) {
	r, values := inventor{rand.New(rand.NewPCG(1, 0))}, []atom.Value{atom.Text(types.Path, "/gig/a.wav")}
	for range 300 {
		values = append(values, r.value(2))
	}
	for index := range values {
		uris.ID(fmt.Sprint("urn:test:key#", index))
	}
	w, saved := Writer{URIs: uris, Types: &types, Folders: &Folders{Base: "/gig/s.d/a", Session: "/gig"}}, new(Properties)
	if count := testing.AllocsPerRun(3, func() {
		saved.Reset()
		for index, value := range values {
			saved.Set(uint32(index+1), value)
		}
		w.Begin(1)
		w.Port("gain", 0.5)
		w.End(saved)
	}); count != 0 {
		t.Errorf("%v allocations", count)
	}
}
