package slots

import (
	"log/slog"
	"slices"
	"strings"

	"dssihost/internal/control"
	"dssihost/internal/plugin"
	"dssihost/session"
)

// SetKey is control.Player's Configure.
func (s *Slot) SetKey(from control.Origin, setting session.Setting) (<-chan control.Configured, error) {
	slots := []*Slot{s}
	for _, other := range s.set.current {
		if isShared(setting.Key) && other != s && libraryOf(other.Plugin) == libraryOf(s.Plugin) {
			slots = append(slots, other)
		}
	}
	if err := s.checkSetting(setting); err != nil {
		return nil, err
	}
	if err := s.set.checkRoom(slots, setting); err != nil {
		return nil, err
	}
	answer := s.setKey(from, setting)
	for _, other := range slots[1:] {
		other.setKey(0, setting)
	}
	s.set.owner.Touch()
	return answer, nil
}

func (s *Slot) setKey(from control.Origin, setting session.Setting) <-chan control.Configured {
	answer := make(chan control.Configured, 1)
	o := op{setting: setting, answer: answer}
	if index := indexOfKey(s.Configure, setting.Key); index >= 0 {
		o.previous = new(s.Configure[index])
		s.Configure = slices.Delete(s.Configure, index, index+1)
	}
	s.Configure = append(s.Configure, setting)
	s.pushConfigure(o)
	s.emitSetting(setting, from)
	return answer
}

func (s *Slot) pushConfigure(o op) {
	s.queue.pushConfigure(o)
	s.Wake()
}

func (s *Slot) checkSetting(setting session.Setting) error {
	switch key, value := setting.Key, setting.Value; {
	case !s.Entry.Configurable:
		return control.Invalid("%s takes no configure keys", s.Title())
	case key == "" || strings.ContainsRune(key, 0) || strings.ContainsRune(value, 0):
		return control.Invalid("a configure key cannot be empty, and neither it nor its value can hold a NUL byte")
	case key == plugin.FolderKey:
		return control.Invalid("%s is the session's folder, and cannot be set", key)
	case len(key) > session.MaxConfigureKey || len(value) > session.MaxConfigureValue:
		return control.OverLimit("a configure key has at most %d bytes, and its value %d", session.MaxConfigureKey, session.MaxConfigureValue)
	case s.health.crashedOn[setting] != "":
		return control.Invalid("%s %s on that value of %s; restart the plugin to try it again", s.ID, s.health.crashedOn[setting], key)
	}
	return nil
}

func (set *Set) checkRoom(slots []*Slot, setting session.Setting) error {
	total := 0
	for _, s := range set.current {
		for _, had := range s.Configure {
			total += len(had.Key) + len(had.Value)
		}
	}
	for _, s := range slots {
		total += len(setting.Key) + len(setting.Value)
		if index := indexOfKey(s.Configure, setting.Key); index >= 0 {
			total -= len(setting.Key) + len(s.Configure[index].Value)
		} else if len(s.Configure) >= session.MaxConfigureKeys {
			return control.OverLimit("%s has %d configure keys, which is the limit", s.ID, session.MaxConfigureKeys)
		}
		if !s.queue.takesConfigure(setting.Key) {
			return control.OverLimit("%s has %d commands waiting while it loads; send more when it has caught up", s.ID, s.Waiting())
		}
	}
	if total > session.MaxConfigureTotal {
		return control.OverLimit("all configure data of a rig is at most %d bytes", session.MaxConfigureTotal)
	}
	return nil
}

// runConfigure leaves its op in the queue until it is done, so that all else waits behind it. [worker]
func (s *Slot) runConfigure() {
	setting, l := s.queue.ops[0].setting, s.loaded
	if how, crashed := s.health.crashedOn[setting]; crashed {
		o := s.queue.pop()
		s.revert(o)
		o.reply(control.Configured{Err: control.Invalid("%s %s on that value of %s, so it is dropped", s.ID, how, setting.Key)})
		return
	}
	if !l.configured {
		s.set.sync() // the program and the controls must be known, to be set again
	}
	message, err := s.configure(l, setting)
	if err != nil {
		return
	}
	l.configured = len(s.queue.ops) > 1 && s.queue.ops[1].kind == configureOp
	if !l.configured {
		s.configuring = &setting // a bad bank of patches may crash its plugin only now
		err = s.listPrograms(l)
		s.configuring = nil
		if err != nil {
			return
		}
		s.reselect()
	}
	s.message = message
	done := s.queue.pop()
	done.reply(control.Configured{Message: message})
	s.emitState()
}

// configure gives every copy one key. [worker]
func (s *Slot) configure(l *loaded, setting session.Setting) (message string, err error) {
	s.configuring = &setting
	err = s.call(func() (err error) {
		for index := 0; index < len(l.instances) && err == nil; index++ {
			message, err = l.runner.Configure(l.instances[index], setting.Key, setting.Value)
		}
		return err
	})
	s.configuring = nil
	if setting.Key == plugin.FolderKey { // many a plugin calls that key unknown
		return "", err
	}
	if message != "" && message != s.message {
		slog.Warn(s.ID + ": " + setting.Key + ": " + message)
	}
	return message, err
}

// reselect follows configure, which voids the program, and then puts back what the user has set.
func (s *Slot) reselect() {
	wanted := s.Program
	if s.queue.holdsProgram() && s.program != nil { // a later one waits its turn
		wanted = new(byNumber(*s.program))
	}
	program, known := s.Resolve(wanted)
	if !known {
		return
	}
	s.sendProgram(op{program: wanted, announced: s.program != nil && *s.program == program})
	for _, value := range s.overridden() {
		if !s.queue.holdsControl(int(value.Port)) {
			s.sendControl(int(value.Port), value.Value)
		}
	}
}

// revert takes a live value out of the session again.
func (s *Slot) revert(o op) {
	index := slices.Index(s.Configure, o.setting)
	switch {
	case index < 0 || o.answer == nil: // it has been replaced, or is the session file's
		return
	case o.previous != nil:
		s.Configure[index] = *o.previous
		s.emitSetting(*o.previous, 0)
	default:
		s.Configure = slices.Delete(s.Configure, index, index+1)
	}
	s.set.owner.Touch()
}
