package instance

import (
	"testing"

	"dssihost/internal/plugin"
	"dssihost/internal/protocol/wire"
)

var keepsAll = plugin.Capabilities{TakesMIDI: true, HasPrograms: true, KeepsState: true, UsesPresets: true}

func TestASnapshotIsSentOnlyIfItHasChanged(t *testing.T) {
	b, f := newBench(t), new(fake)
	b.load(1, "", f, keepsAll)
	for step, c := range []struct{ state, folder, want string }{
		{"a", "", "a"}, {"a", "", wire.SameState}, {"", "", ""}, {"a", "preset", "a"}, {"b", "preset", "b"}, {"b", "", "b"},
	} {
		f.state = []byte(c.state)
		if got := string(b.SaveState(new(wire.Activity), 1, []byte(c.folder))); got != c.want {
			t.Errorf("save %d gives %q, want %q", step, got, c.want)
		}
	}
}

func TestAFilesControlsAreTheDefaults(t *testing.T) {
	for want, values := range map[float32][]wire.Value{gainInFile: nil, 0: {{Port: gainPort}}, 5: {{Port: gainPort, Value: 5}}} {
		b, reply := newBench(t), new(wire.Writer)
		i := b.load(1, "", new(fake), keepsAll)
		if _, err := b.RestoreState(new(wire.Activity), 1, plugin.Source{Kind: plugin.FromFile}); err != nil {
			t.Fatal(err)
		}
		b.Enable(new(wire.Activity), wire.Enable{Instance: 1}, values, reply)
		got, _ := i.Control(gainPort)
		if baseline := wire.GetList[float32](&wire.Reader{Bytes: reply.Bytes})[gainPort]; got != want || baseline != gainInFile {
			t.Errorf("with %v the gain is %v, and would be %v without", values, got, baseline)
		}
	}
}

func TestAPausedPluginIsNotRun(t *testing.T) {
	b, f := newBench(t), new(fake)
	i := b.load(1, "", f, keepsAll)
	f.host.Pause()
	if r := (Runner{Activity: new(wire.Activity)}); r.Begin(i) {
		t.Fatal("it runs")
	}
	f.host.Resume()
	b.run(i)
}
