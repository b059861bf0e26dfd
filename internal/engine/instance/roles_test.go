package instance

import (
	"testing"

	"dssihost/internal/plugin"
	"dssihost/internal/protocol/wire"
)

// loadWithRole gives the fake's one control a role.
func (b *bench) loadWithRole(f *fake, role plugin.Role) *Instance {
	fakePorts[gainPort].Role = role
	defer func() { fakePorts[gainPort].Role = plugin.NoRole }()
	defer f.takeCalls()
	return b.load(1, "a", f, plugin.Capabilities{})
}

func TestATriggerTakesNoFadeAndNoRelease(t *testing.T) {
	for name, press := range map[string]func(*Instance){
		"a fade": func(i *Instance) { i.MoveControl(0, gainPort, 1, 100*frames) },
		"a release": func(i *Instance) {
			i.MoveControl(0, gainPort, 1, 0)
			i.MoveControl(frames-1, gainPort, 0, 0)
		},
		"a remote's release": func(i *Instance) {
			i.Obey(&wire.Command{Op: wire.OpControl, Index: gainPort, Value: 1, Serial: 1})
			i.Obey(&wire.Command{Op: wire.OpControl, Index: gainPort, Value: 0, Serial: 2})
		},
		"a release at the same frame": func(i *Instance) {
			i.MoveControl(5, gainPort, 1, 0)
			i.MoveControl(5, gainPort, 0, 0)
		},
	} {
		b, f := newBench(t), new(fake)
		i := b.loadWithRole(f, plugin.Trigger)
		press(i)
		b.run(i)
		if got := f.takeCalls(); got != "run 64 at gain 1" {
			t.Errorf("with %s: %s", name, got)
		}
	}
}

func TestAPluginWithAnEnabledPortHearsOfBypass(t *testing.T) {
	b := newBench(t)
	if b.load(2, "b", new(fake), plugin.Capabilities{}).HearsBypass {
		t.Error("one with no such port hears of it")
	}
	i := b.loadWithRole(new(fake), plugin.Enabled)
	for _, bypassed := range []bool{true, false} {
		i.SetBypassed(bypassed)
		b.run(i)
		if !i.HearsBypass || i.block.Bypassed != bypassed {
			t.Errorf("it was not told that bypass is %v", bypassed)
		}
	}
}
