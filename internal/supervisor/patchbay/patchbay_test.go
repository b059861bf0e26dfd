package patchbay

import (
	"errors"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"dssihost/session"
)

// model is a Graph in memory. The end-to-end tests run the Bay on real servers;
// these put the steps in orders that a real one gives only now and then.
type model struct {
	ports   []Port
	links   map[Link]bool
	down    bool
	refuses bool
}

var errModel = errors.New("refused")

func (m *model) open() (Graph, error) {
	if m.down {
		return nil, errModel
	}
	return m, nil
}

func (m *model) Scan() ([]Port, []Link, error) {
	_, err := m.open()
	return slices.Clone(m.ports), slices.Collect(maps.Keys(m.links)), err
}

func (m *model) Connect(l Link) error {
	if m.refuses {
		return errModel
	}
	m.links[l] = true
	return nil
}

func (m *model) Disconnect(l Link) error  { delete(m.links, l); return nil }
func (m *model) Changed() <-chan struct{} { return nil }
func (m *model) Close() error             { return nil }

func (m *model) unlink(port Port) {
	maps.DeleteFunc(m.links, func(l Link, _ bool) bool { return l.From == port.Name || l.To == port.Name })
}

func (m *model) unplug(ports ...Port) {
	for _, port := range ports {
		m.unlink(port)
		m.ports = slices.DeleteFunc(m.ports, func(p Port) bool { return p.Name == port.Name })
	}
}

func (m *model) plug(ports ...Port) { m.ports = append(m.ports, ports...) }

func newModel(ports ...Port) *model { return &model{ports: ports, links: map[Link]bool{}} }

// stepped returns a Bay whose passes the test runs itself.
func stepped(jack *model) *Bay {
	return &Bay{jack: newLinker(jack.open), rules: rules{master: stereo}}
}

func (b *Bay) restoreInSteps() {
	b.held, b.restores = false, []restore{{time.Now().Add(restoreTime), make(chan struct{})}}
	for len(b.restores) > 0 {
		b.pass()
	}
}

func expect(t *testing.T, b *Bay, m *model, want ...Link) {
	t.Helper()
	for b.pass() {
		time.Sleep(busyPass)
	}
	slices.SortFunc(want, compareLinks)
	if diff := cmp.Diff(want, slices.SortedFunc(maps.Keys(m.links), compareLinks)); diff != "" {
		t.Fatal(diff)
	}
}

func TestALinkRemovedByHandReturnsWithItsPort(t *testing.T) {
	m := newModel(midiIn, keyboard)
	b := stepped(m)
	expect(t, b, m, link(keyboard, midiIn))
	m.unlink(keyboard)
	expect(t, b, m)
	m.unplug(keyboard)
	expect(t, b, m)
	m.plug(keyboard)
	expect(t, b, m, link(keyboard, midiIn))

	m.unlink(keyboard)
	m.ports[1].Owner = "replaced between two scans"
	expect(t, b, m, link(keyboard, midiIn))
}

func TestHandiworkOutlivesTheEngineAndTheServer(t *testing.T) {
	m := newModel(out1, out2, left, right, recorder)
	b := stepped(m)
	expect(t, b, m, link(out1, left), link(out2, right))
	m.unlink(right)
	m.links[link(out1, recorder)] = true
	want := []Link{link(out1, left), link(out1, recorder)}
	expect(t, b, m, want...)

	m.unlink(out1) // the server takes the links first, then the ports, and only then comes Hold
	b.pass()
	m.unplug(out1, out2)
	b.pass()
	b.Hold()
	m.plug(out1, out2)
	expect(t, b, m)
	b.restoreInSteps()
	expect(t, b, m, want...)

	m.down = true
	b.Hold()
	b.pass()
	*m = *newModel(out1, out2, left, right)
	b.restoreInSteps()
	expect(t, b, m, link(out1, left))
	m.plug(recorder)
	expect(t, b, m, want...)
}

func TestNewRulesRemoveOnlyWhatTheOldOnesMade(t *testing.T) {
	m := newModel(out1, out2, left, right, recorder)
	b := stepped(m)
	m.links[link(out2, recorder)] = true
	expect(t, b, m, link(out1, left), link(out2, right), link(out2, recorder))
	b.SetRules([]session.Connection{{From: "out_1", To: "*_2"}}, stereo)
	expect(t, b, m, link(out1, right), link(out2, recorder))
}

func TestARefusedLinkIsTriedAgain(t *testing.T) {
	m := newModel(midiIn, keyboard)
	b := stepped(m)
	m.refuses = true
	b.pass()
	m.refuses = false
	expect(t, b, m, link(keyboard, midiIn))
}

func TestABridgedKeyboardIsConnectedOnce(t *testing.T) {
	same := Port{Name: "Keystation 49:MIDI 1", MIDI: true, Source: true, Physical: true}
	other := Port{Name: "Pedals:MIDI 1", MIDI: true, Source: true, Physical: true}
	jack, sequencer := newModel(midiIn), newModel(midiIn, same, other)
	b := stepped(jack)
	b.sequencer = newLinker(sequencer.open)
	expect(t, b, sequencer, link(same, midiIn), link(other, midiIn))
	jack.plug(keyboard)
	expect(t, b, sequencer, link(other, midiIn))
	expect(t, b, jack, link(keyboard, midiIn))
}

func TestRestoreReturnsWithTheLinksMade(t *testing.T) {
	m := newModel(out1, left)
	b := start(newLinker(m.open), nil)
	b.SetRules(nil, stereo)
	b.Restore()
	b.Close()
	if !m.links[link(out1, left)] {
		t.Errorf("the links are %v", m.links)
	}
}
