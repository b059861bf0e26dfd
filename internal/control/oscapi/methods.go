package oscapi

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/control/installed"
	"dssihost/session"
)

const (
	takesNumber = "a number"
	takesSwitch = "1 or 0"
	takesMIDI   = "a MIDI message: an m, a blob, or a number for each byte"
)

// portMethod stands for each path that ends in a port's symbol or name.
const portMethod = "set/PORT"

// pluginMethods are those under /dssi/ID/.
var pluginMethods = map[string]method{
	"control": {"a port's number and a value", func(r *request) action {
		port, value := r.index(), float32(r.number())
		return func() error { return r.host.SetControl(r.origin(r.name, r.from), r.name, port, value) }
	}},
	"set": {"a port's symbol or name, and a value", func(r *request) action {
		return r.portValue(r.text())
	}},
	portMethod: {"a number, or a label", func(r *request) action { return r.portValue(r.port) }},
	"program": {"a bank and a number, a number, or a name", func(r *request) action {
		program := r.program()
		return func() error { return r.host.SelectProgram(r.origin(r.name, r.from), r.name, program) }
	}},
	"preset/save": {"a name for the preset", func(r *request) action {
		name := r.text()
		return r.later(slowCommandTimeout, func() error {
			_, err := r.host.SavePreset(r.name, name)
			return err
		})
	}},
	"configure": {"a key and a value, as strings", func(r *request) action {
		key, value := r.text(), r.text()
		return func() error {
			_, err := r.host.Configure(r.origin(r.name, r.from), r.name, key, value)
			return err
		}
	}},
	"unconfigure": {"a key, as a string", func(r *request) action {
		key := r.text()
		return r.later(slowCommandTimeout, func() error { return r.host.RemoveKey(r.name, key) })
	}},
	"remove": button(func(r *request) action {
		return r.later(slowCommandTimeout, func() error { return r.host.RemovePlugin(r.name) })
	}),
	"midi": {takesMIDI, playMIDI},
	"update": {"the sender's URL", func(r *request) action {
		url := r.text()
		return func() error { return r.subscribe(r.name, url, r.from) }
	}},
	"exiting": {"nothing", func(r *request) action {
		return func() error { return r.exiting(r.name, r.from) }
	}},
	"bypass": setter("bypass", takesSwitch, (*arguments).number),
	"mix":    setter("mix", takesNumber, (*arguments).number),
	"gui": {takesSwitch, func(r *request) action {
		show := r.number() != 0
		return r.later(0, func() error {
			_, err := r.show(r.name, show)
			return err
		})
	}},
}

// trackMethods are those under /track/NAME/.
var trackMethods = map[string]method{
	"gain": setter("gain", "a gain in dB", (*arguments).decibels),
	"pan":  setter("pan", takesNumber, (*arguments).number),
	"mute": setter("mute", takesSwitch, (*arguments).number),
	"play": setter("play", takesSwitch, (*arguments).number),
	"send": {"a track's name and a gain in dB", func(r *request) action {
		to, gain := r.text(), r.decibels()
		return func() error { return r.host.Set(nobody, r.name+"/send/"+to, gain) }
	}},
	"add": {"an installed plugin's name or URI, and perhaps an id", func(r *request) action {
		ref, id := r.text(), r.optionalText()
		return r.later(slowCommandTimeout, func() error { return r.addPlugin(ref, id) })
	}},
}

// hostMethods are the rest, by their whole path.
var hostMethods = map[string]method{
	"/transport/play":   button(func(r *request) action { return r.host.Play }),
	"/transport/stop":   button(func(r *request) action { return r.host.Stop }),
	"/transport/locate": {"a time in seconds", withNumber(control.Host.Locate)},
	"/transport/tempo":  {"quarter notes a minute", withNumber(control.Host.SetTempo)},

	"/host/set": {"a target and a value", func(r *request) action {
		target, value := r.text(), r.number()
		id, _, _ := strings.Cut(target, "/")
		return func() error { return r.host.Set(r.origin(id, r.from), target, value) }
	}},
	"/host/midi": {takesMIDI, playMIDI},
	"/host/panic": button(func(r *request) action {
		return func() error {
			r.schedule = schedule{}
			r.host.Panic()
			return nil
		}
	}),

	"/host/scene": {"a scene's name or number", func(r *request) action {
		if r.textIsNext() {
			return r.selectScene(r.text())
		}
		return r.selectScene(strconv.Itoa(r.index()))
	}},
	"/host/scene/next":     button(func(r *request) action { return r.selectScene("next") }),
	"/host/scene/previous": button(func(r *request) action { return r.selectScene("previous") }),
	"/host/scene/capture":  {"a name for the scene", edit(control.Host.CaptureScene)},

	"/host/learn": {"a target, or nothing to cancel", func(r *request) action {
		target := r.optionalText()
		return func() error { return r.host.Learn(target) }
	}},
	"/host/unmap": {"a target", edit(control.Host.Unmap)},

	"/host/record": {"a file's name, or nothing", func(r *request) action {
		if r.textIsNext() {
			return r.record(r.text())
		}
		return r.ifPressed(r.record(""))
	}},
	"/host/record/stop": button(func(r *request) action { return r.later(0, r.host.StopRecording) }),

	"/host/save":   button(func(r *request) action { return r.later(0, r.host.Save) }),
	"/host/reload": button(func(r *request) action { return r.later(0, r.host.Reload) }),
	"/host/quit": button(func(r *request) action {
		// As a slow command, it lets a save that was sent before it finish.
		return r.later(0, func() error {
			r.host.Quit()
			return nil
		})
	}),
}

const nobody control.Origin = 0

func setter(what, takes string, read func(*arguments) float64) method {
	return method{takes, func(r *request) action {
		value := read(&r.arguments)
		return func() error { return r.host.Set(nobody, r.name+"/"+what, value) }
	}}
}

func withNumber(command func(control.Host, float64) error) func(*request) action {
	return func(r *request) action {
		value := r.number()
		return func() error { return command(r.host, value) }
	}
}

func edit(command func(control.Host, string) error) func(*request) action {
	return func(r *request) action {
		text := r.text()
		return r.later(slowCommandTimeout, func() error { return command(r.host, text) })
	}
}

// button is a method with no arguments, which a control surface's button can call too.
func button(pick func(*request) action) method {
	return method{"nothing, or a button's 1 or 0", func(r *request) action { return r.ifPressed(pick(r)) }}
}

func (r *request) ifPressed(act action) action {
	if r.pressed() {
		return act
	}
	return func() error { return nil }
}

// later makes a slow command of an action.
func (r *request) later(timeout time.Duration, act action) action {
	return func() error { return r.slowCommands.add(r.path, timeout, act) }
}

func playMIDI(r *request) action {
	message := r.midi()
	return func() error {
		r.notePlayed(r.name, r.from, message)
		return r.host.SendMIDI(r.name, message)
	}
}

func (r *request) program() session.Program {
	if r.textIsNext() {
		name := r.text()
		if name == "" {
			r.fail(errShape)
		}
		return session.Program{Name: name}
	}
	first := r.index()
	if r.peek() == nil {
		return session.Program{Number: first}
	}
	return session.Program{Bank: first, Number: r.index()}
}

// portValue reads the value for a port: a number, or text such as "Large" or "40 ms".
func (r *request) portValue(name string) action {
	if r.textIsNext() {
		text := r.text()
		return func() error { return r.setPortToText(name, text) }
	}
	value := r.number()
	return func() error { return r.setPort(name, value) }
}

func (r *request) setPortToText(name, text string) error {
	plugin, err := r.host.Plugin(r.name)
	if err != nil {
		return err
	}
	port := plugin.Input(name)
	if port == nil {
		return control.NotFound("%s has no control input %q; `dssihost ctl get` lists a plugin's controls", plugin.ID, name)
	}
	value, err := port.Read(text)
	if err != nil {
		return control.Invalid("%s %w", name, err)
	}
	return r.setPort(name, value)
}

// mixerWords end targets that are no port, though a port may have such a name.
var mixerWords = []string{"mix", "bypass", "gain", "pan", "mute", "play"}

func (r *request) setPort(name string, value float64) error {
	from := r.origin(r.name, r.from)
	if slices.Contains(mixerWords, fold(name)) {
		plugin, err := r.host.Plugin(r.name)
		if err != nil {
			return err
		}
		if port := plugin.Input(name); port != nil {
			return r.host.SetControl(from, r.name, port.Number, float32(value))
		}
	}
	return r.host.Set(from, r.name+"/"+name, value)
}

func (r *request) addPlugin(ref, id string) error {
	plugin, err := installed.Plugin(r.options.Catalog, ref)
	if err != nil {
		return err
	}
	plugin.ID = id
	_, err = r.host.AddPlugin(r.name, plugin, -1)
	return err
}

func (r *request) selectScene(scene string) action {
	return func() error { return r.host.SelectScene(scene) }
}

func (r *request) record(name string) action {
	if name != "" && (!filepath.IsLocal(name) || filepath.Base(name) != name) {
		r.fail(fmt.Errorf("OSC records only in the session's folder, so give a name with no folder, not %q", name))
	}
	return r.later(slowCommandTimeout, func() error {
		_, err := r.host.Record(name)
		return err
	})
}
