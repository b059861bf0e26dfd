package host

import (
	"errors"
	"slices"
	"strings"

	"dssihost/internal/control"
	"dssihost/internal/media/midi"
	"dssihost/internal/plugin"
	"dssihost/internal/protocol/wire"
	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

// maxProgram bounds bank and program numbers, which are 32 bits on Windows.
const maxProgram = 1<<31 - 1

func (h *Host) findTarget(text string) (rig.Target, error) {
	target, err := h.live.Target(text)
	switch {
	case errors.Is(err, rig.ErrUnknownPorts):
		return target, conflict("%w", err)
	case err != nil:
		return target, notFound(err)
	}
	return target, nil
}

// Get implements control.Observer. It reads control outputs too.
func (h *Host) Get(text string) (float64, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	target, err := h.findTarget(text)
	if err == nil {
		return h.valueOf(target), nil
	}
	id, key, _ := strings.Cut(text, "/")
	if s, absent := h.findPresent(id); absent == nil {
		if port, unknown := s.Entry.FindAnyPort(key, plugin.ControlOutput); unknown == nil {
			return control.Widen(s.ports[port].value), nil
		}
	}
	return 0, err
}

func (h *Host) valueOf(target rig.Target) float64 {
	if target.IsControl() {
		return control.Widen(h.slots[target.Strip.Name].ports[target.Port].value)
	}
	return h.live.Knob(target.Strip, target.Knob)
}

// Set implements control.Player.
func (h *Host) Set(from control.Origin, text string, value float64) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	target, err := h.findTarget(text)
	if err != nil {
		return err
	}
	return h.set(from, target, value)
}

func (h *Host) set(from control.Origin, target rig.Target, value float64) error {
	if target.IsControl() {
		return h.setControl(from, h.slots[target.Strip.Name], target.Port, value)
	}
	if err := rig.CheckKnob(target.Knob, value); err != nil {
		return invalidf("%s: %w", h.live.TargetName(target), err)
	}
	h.noteKnob(target, value, from)
	if s := h.installed.strips[h.keyOf(target.Strip)]; s != nil {
		h.force(s, target.Knob, float32(h.live.Knob(target.Strip, target.Knob))) // a mapping may have just moved it
	}
	return nil
}

// SetControl implements control.Player.
func (h *Host) SetControl(from control.Origin, id string, port int, value float32) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	s, err := h.findPresent(id)
	if err != nil {
		return err
	}
	if !s.isControl(port) {
		return refusalf(control.ErrNotFound, "port %d of %s is not a control input; `dssihost info %s` lists them", port, s.ID, s.Entry.Ref())
	}
	return h.setControl(from, s, port, float64(value))
}

func (h *Host) setControl(from control.Origin, s *slot, port int, value float64) error {
	if !finite(value) {
		return invalidf("%s/%s takes a finite number, not %v", s.ID, s.ports[port].key, value)
	}
	s.pin(port, float32(value))
	h.pushControl(s, port)
	h.touch()
	h.emitControl(s, port, from, false)
	return nil
}

// SelectProgram implements control.Player.
func (h *Host) SelectProgram(from control.Origin, id string, program session.Program) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	s, err := h.findPresent(id)
	switch {
	case err != nil:
		return err
	case !s.Entry.HasPrograms:
		return refusalf(control.ErrNotFound, "%s has no programs", s.title())
	case min(program.Bank, program.Number) < 0 || max(program.Bank, program.Number) > maxProgram:
		return invalidf("a bank and a program are numbers from 0 to %d", maxProgram)
	case s.listed && !s.configurePending() && (s.lacks(program) || program.Name != "" && len(s.programs) == 0):
		return refusalf(control.ErrNotFound, "%s: %w", s.ID, rig.NoProgram(s.programs, program))
	case len(s.queue) >= maxQueue:
		return s.errBusy()
	}
	if index := rig.FindProgram(s.programs, program); index >= 0 && !s.configurePending() {
		program = session.Program{Bank: s.programs[index].Bank, Number: s.programs[index].Number}
	}
	h.selectProgram(from, s, program)
	return nil
}

func (h *Host) selectProgram(from control.Origin, s *slot, program session.Program) {
	program.Line = 0
	s.choose(program)
	h.pushProgram(s, from)
	h.touch()
}

func (s *slot) errBusy() error {
	return overLimit("%s has %d commands waiting while it loads; send more when it has caught up", s.ID, len(s.queue))
}

// Configure implements control.Player.
func (h *Host) Configure(from control.Origin, id, key, value string) (<-chan control.Configured, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	asked, err := h.findPresent(id)
	if err != nil {
		return nil, err
	}
	setting, slots := session.Setting{Key: key, Value: value}, []*slot{asked}
	for index := 0; isGlobal(key) && index < len(h.live.Plugins); index++ {
		if s := h.slots[h.live.Plugins[index].ID]; s != asked && libraryOf(s.Plugin) == libraryOf(asked.Plugin) {
			slots = append(slots, s)
		}
	}
	if err := h.checkSetting(slots, setting); err != nil {
		return nil, err
	}
	var first chan control.Configured
	for _, s := range slots {
		answer := make(chan control.Configured, 1)
		o, origin := op{setting: setting, answers: []chan<- control.Configured{answer}}, control.Origin(0)
		if s == asked {
			first, origin = answer, from
		}
		if index := indexOfKey(s.Configure, key); index >= 0 {
			o.previous = new(s.Configure[index])
			s.Configure = slices.Delete(s.Configure, index, index+1)
		}
		s.Configure = append(s.Configure, setting)
		h.pushConfigure(s, o)
		h.emit(control.Change{Kind: control.ChangeConfigure, Origin: origin, Plugin: s.ID, Key: key, Text: value})
	}
	h.touch()
	return first, nil
}

func (h *Host) checkSetting(slots []*slot, setting session.Setting) error {
	key, value, asked := setting.Key, setting.Value, slots[0]
	switch {
	case !asked.Entry.Configurable:
		return invalidf("%s takes no configure keys", asked.title())
	case key == "" || strings.ContainsRune(key, 0) || strings.ContainsRune(value, 0):
		return invalidf("a configure key cannot be empty, and neither it nor its value can hold a NUL byte")
	case key == plugin.FolderKey:
		return invalidf("%s is the session's folder, and cannot be set", key)
	case len(key) > session.MaxConfigureKey || len(value) > session.MaxConfigureValue:
		return overLimit("a configure key has at most %d bytes, and its value %d", session.MaxConfigureKey, session.MaxConfigureValue)
	case asked.health.poisoned[setting] != "":
		return invalidf("%s %s on that value of %s; restart the plugin to try it again", asked.ID, asked.health.poisoned[setting], key)
	}
	total := 0
	for _, plugin := range h.live.Plugins {
		for _, had := range plugin.Configure {
			total += len(had.Key) + len(had.Value)
		}
	}
	for _, s := range slots {
		total += len(key) + len(value)
		if index := indexOfKey(s.Configure, key); index >= 0 {
			total -= len(key) + len(s.Configure[index].Value)
		} else if len(s.Configure) >= session.MaxConfigureKeys {
			return overLimit("%s has %d configure keys, which is the limit", s.ID, session.MaxConfigureKeys)
		}
		if len(s.queue) >= maxQueue || s.queuedBytes() > session.MaxConfigureTotal {
			return s.errBusy()
		}
	}
	if total > session.MaxConfigureTotal {
		return overLimit("all configure data of a rig is at most %d bytes", session.MaxConfigureTotal)
	}
	return nil
}

// SendMIDI implements control.Player.
func (h *Host) SendMIDI(id string, message []byte) error {
	switch {
	case len(message) > wire.MaxMessage:
		return overLimit("a MIDI message has at most %d bytes", wire.MaxMessage)
	case !midi.Valid(message):
		return invalidf("% x is not one whole MIDI message", message[:min(len(message), 16)])
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	if id == "" {
		if h.engine != nil {
			h.engine.Send(wire.Command{Op: wire.OpMIDI}, message...)
		}
		return nil
	}
	s, err := h.findPresent(id)
	if err == nil {
		h.pushMIDI(s, message)
	}
	return err
}

// Panic mutes every plugin at once, and then has each forget its sound.
func (h *Host) Panic() {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.options.Song != nil {
		h.roll(false)
	}
	h.send(wire.Command{Op: wire.OpPanic})
	for _, s := range h.slots {
		s.dropMIDI()
	}
	if h.panics++; h.panics == 1 {
		h.later(0, h.recoverFromPanic)
	}
}

// recoverFromPanic waits for the silence, or an effect could be fed again after its reset.
func (h *Host) recoverFromPanic() {
	for seen := 0; seen != h.panics; {
		seen = h.panics
		h.sync()
	}
	h.panics = 0
	for _, s := range h.instances {
		s.reset = true
		h.wake(s)
	}
}
