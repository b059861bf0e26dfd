package session

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gopkg.in/yaml.v3"
)

// dice makes the edits that a daemon can make, at random.
type dice struct{ *rand.Rand }

func oneOf[T any](d dice, items ...T) T { return items[d.IntN(len(items))] }

func (d dice) bytes() string {
	if d.IntN(2) == 0 {
		return oneOf(d, "", " ", "~", "null", "<<", "a: b", "# c", "two\nlines\n", "\r\n", "\u2028\u0085\ufeff", "é", "'\"\\", "1e3", "-", "a,b", "*x")
	}
	data := make([]byte, d.IntN(12))
	for i := range data {
		data[i] = byte(1 + d.IntN(255))
	}
	return string(data)
}

func (d dice) control() Control {
	return Control{
		Port:  oneOf(d, "Volume", "tuning", "3", "Gain (dB)", "Größe: 1", " lead"),
		Value: oneOf(d, 0, 1, float32(d.NormFloat64()), math.MaxFloat32, math.SmallestNonzeroFloat32, float32(math.Copysign(0, -1))),
	}
}

func (d dice) zone() Zone {
	return Zone{oneOf(d, 0, 1, 6, AllChannels), d.IntN(2) * 37, 127 - d.IntN(2), 1, 127 - d.IntN(2), d.IntN(2)}
}

func (d dice) program() *Program {
	return oneOf(d, nil, &Program{Number: d.IntN(9)}, &Program{Bank: 2, Number: 1}, &Program{Name: oneOf(d, "12", "E.Piano 1", "~", " x ")})
}

func put[T any](items []T, item T, same func(T) bool) []T {
	return append(slices.DeleteFunc(items, same), item)
}

func insertAnywhere[T any](d dice, items []T, item T) []T {
	return slices.Insert(items, d.IntN(len(items)+1), item)
}

func takeAny[T any](d dice, items []T) (rest []T, taken T) {
	i := d.IntN(len(items))
	taken = items[i]
	return slices.Delete(items, i, i+1), taken
}

func (d dice) editPlugin(p *Plugin, other string) {
	switch d.IntN(7) {
	case 0, 1:
		setting := Setting{oneOf(d, "polyphony", "load", "LOAD", "k"+d.bytes(), d.bytes()), d.bytes()}
		p.Configure = put(p.Configure, setting, func(s Setting) bool { return s.Key == setting.Key })
	case 2:
		p.Program, p.Controls, p.State = d.program(), nil, oneOf(d, "", "presets/mine.lv2", d.bytes())
	case 3, 4:
		control := d.control()
		p.Controls = put(p.Controls, control, func(c Control) bool { return c.Port == control.Port })
	case 5:
		p.Bypass, p.Isolate, p.GeneralMIDI, p.Mix = !p.Bypass, !p.Isolate, !p.GeneralMIDI, oneOf(d, 1, d.Float64())
	case 6:
		p.Inputs = []InputWire{{Port: "In", Track: oneOf(d, "", other), Channel: d.IntN(2)}}
	}
}

func (d dice) editTrack(track *Track, other string) {
	switch d.IntN(5) {
	case 0:
		track.MIDI = d.zone()
	case 1:
		track.Sends = put(track.Sends, Send{To: other, Gain: -float64(d.IntN(3))}, func(s Send) bool { return s.To == other })
	case 2:
		track.Sends, track.Play = nil, !track.Play
	case 3:
		track.To = oneOf(d, other, DirectName)
	case 4:
		track.Input = oneOf(d, nil, []int{2, 1})
	}
}

func (d dice) capture(s *Session) {
	scene := Scene{Name: oneOf(d, "verse", "Chorus", "a/b", "7")}
	for _, track := range s.Tracks {
		scene.Tracks = append(scene.Tracks, SceneTrack{Name: track.Name, Gain: new(track.Gain), MIDI: new(track.MIDI), Sends: slices.Clone(track.Sends)})
	}
	for _, p := range s.AllPlugins() {
		scene.Plugins = append(scene.Plugins, ScenePlugin{ID: p.ID, Program: clonePointer(p.Program), Controls: slices.Clone(p.Controls), Mix: new(p.Mix)})
	}
	if old := s.scene(scene.Name); old != nil {
		*old = scene
	} else {
		s.Scenes = append(s.Scenes, scene)
	}
	s.Scene = scene.Name
}

func (d dice) edit(s *Session) {
	all := slices.Collect(s.AllTracks())
	track, other := oneOf(d, all...), oneOf(d, all...)
	hasPlugins, isTrack := len(track.Plugins) > 0, track != &s.Master
	switch choice := d.IntN(19); {
	case choice < 4 && hasPlugins:
		d.editPlugin(&track.Plugins[d.IntN(len(track.Plugins))], other.Name)
	case choice < 7 && isTrack:
		d.editTrack(track, other.Name)
	case choice == 7:
		track.Gain, track.Pan, track.Mute = oneOf(d, 0, math.Inf(-1), -d.Float64()), oneOf(d, 0, d.Float64()), !track.Mute
	case choice == 8:
		s.Tracks = insertAnywhere(d, s.Tracks, NewTrack(oneOf(d, "", "", "Flügel 2", "none", "1", "Keys", "hall")))
	case choice == 9 || choice == 10:
		plugin := NewPlugin(oneOf(d, "valve", "gverb", "amp.so:amp_mono"))
		plugin.ID = oneOf(d, "", "", "dx7", "Valve")
		track.Plugins = insertAnywhere(d, track.Plugins, plugin)
	case choice == 11 && hasPlugins:
		var plugin Plugin
		track.Plugins, plugin = takeAny(d, track.Plugins)
		other.Plugins = insertAnywhere(d, other.Plugins, plugin)
	case choice == 12 && hasPlugins:
		track.Plugins, _ = takeAny(d, track.Plugins)
	case choice == 13 && isTrack:
		var taken Track
		if s.Tracks, taken = takeAny(d, s.Tracks); d.IntN(2) == 0 {
			s.Tracks = insertAnywhere(d, s.Tracks, taken)
		}
	case choice == 14:
		s.Mappings = append(s.Mappings, Mapping{Source: Source{Kind: oneOf(d, SourceCC14, SourceNote), Number: 7}, To: oneOf(d, track.Name+"/gain", "dx7/Volume")})
	case choice == 15 && len(s.Mappings) > 0:
		s.Mappings, _ = takeAny(d, s.Mappings)
	case choice == 16:
		d.capture(s)
	case choice == 17 && len(s.Scenes) > 0:
		s.Scenes, _ = takeAny(d, s.Scenes)
	case choice == 18:
		s.Transport.Tempo = oneOf(d, 120, 60+d.Float64())
	}
	s.AssignIDs(nil)
	s.Prune()
}

// edited returns s after up to n edits that each leave it sound.
func (d dice) edited(s *Session, n int) *Session {
	for range 1 + d.IntN(n) {
		next := s.Clone()
		d.edit(next)
		if len(next.Check()) == 0 {
			s = next
		}
	}
	return s
}

// restyled writes a file again as another program would: all in blocks, or all in brackets.
func restyled(t *testing.T, text string, style yaml.Style) string {
	var root yaml.Node
	if err := yaml.Unmarshal([]byte(text), &root); err != nil {
		t.Fatal(err)
	}
	var walk func(*yaml.Node)
	walk = func(node *yaml.Node) {
		node.HeadComment, node.LineComment, node.FootComment = "", "", ""
		if node.Kind != yaml.ScalarNode {
			node.Style = style
		}
		for _, child := range node.Content {
			walk(child)
		}
	}
	walk(&root)
	data, err := yaml.Marshal(&root)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

const sharing = `x-gain: &quiet -6
x-valve: &valve {plugin: valve, controls: &knobs {Volume: 1}}
tracks:
- &first
  gain: *quiet
  midi: &low
    keys: [0, 59]
  plugins: &chain
  - *valve
  - <<: *valve
    mix: 0.5
    configure:
      load: |
        two # of
        them
- <<: *first
  pan: 1
-
  midi: *low
  sends:
  plugins: [
    gverb, # first
    {plugin: valve, controls: *knobs},
  ]
- *first
master:
  plugins: *chain`

func startingFiles(t *testing.T) []string {
	return []string{everyKey(t), sharing, restyled(t, everyKey(t), 0), restyled(t, everyKey(t), yaml.FlowStyle), "tracks: []"}
}

const seeds = 40

func forSeeds(t *testing.T, test func(t *testing.T, d dice, text string)) {
	files := startingFiles(t)
	for seed := range seeds {
		if !t.Run(fmt.Sprint(seed), func(t *testing.T) { test(t, dice{rand.New(rand.NewPCG(uint64(seed), 1))}, files[seed%len(files)]) }) {
			return
		}
	}
}

func mustRewrite(t testing.TB, text string, state *State) string {
	t.Helper()
	data, err := Reader{}.rewrite("test.yaml", []byte(text), state)
	if err != nil {
		t.Fatalf("%v\nin:\n%s\nwith:\n%s", err, text, state.marshal())
	}
	if data == nil {
		return text
	}
	return string(data)
}

func TestAnyLiveRigSurvivesARestartAndASave(t *testing.T) {
	forSeeds(t, func(t *testing.T, d dice, text string) {
		for range 3 {
			base := mustParse(t, text)
			live := d.edited(base, 20)
			state := throughFile(t, Diff(base, live))
			restored, overruled := state.Apply(base)
			if diff := cmp.Diff(live, restored, meaning); diff != "" || overruled != nil {
				t.Fatalf("overruled %q; differences:\n%s\nstate:\n%s", overruled, diff, state.marshal())
			}
			assertSame(t, mustParse(t, text), base)

			text = mustRewrite(t, text, state)
			saved := mustParse(t, text)
			saved.Scene = live.Scene
			assertSame(t, live, saved)
		}
	})
}

func TestAnyTwoSetsOfEditsMergeIntoASoundRig(t *testing.T) {
	forSeeds(t, func(t *testing.T, d dice, text string) {
		base := mustParse(t, text)
		live := base
		for range 3 {
			state := throughFile(t, Diff(base, d.edited(live, 12)))
			text = mustRewrite(t, text, Diff(base, d.edited(base, 8)))
			base = mustParse(t, text)
			live, _ = state.Apply(base)
			if problems := live.Check(); len(problems) > 0 {
				t.Fatal(problems)
			}
			again, _ := throughFile(t, Diff(base, live)).Apply(base)
			assertSame(t, live, again)
			mustRewrite(t, text, state)
		}
	})
}
