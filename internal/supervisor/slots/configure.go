package slots

import (
	"fmt"
	"log/slog"
	"slices"
	"strings"

	"dssihost/internal/control"
	"dssihost/internal/plugin"
	"dssihost/session"
)

// SetKey is control.Player's Configure.
func (s *Slot) SetKey(from control.Origin, setting session.Setting) (<-chan control.Configured, error) {
	setting.Key = s.spelling(setting.Key)
	slots := s.sharers(setting.Key)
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

// RemoveKey takes a key from its plugin in next, a copy of the live session, and a shared key from every instance.
func (s *Slot) RemoveKey(next *session.Session, key string) error {
	key = s.spelling(key)
	if indexOfKey(s.settings(), key) < 0 {
		return control.NotFound("%s has no configure key %q; keys match in their exact letter case", s.ID, key)
	}
	for _, holder := range s.sharers(key) {
		_, p := next.Plugin(holder.ID)
		p.Configure = slices.DeleteFunc(p.Configure, func(had session.Setting) bool { return had.Key == key })
	}
	return nil
}

// spelling returns the key under which the session has a parameter already, which may have several names.
func (s *Slot) spelling(key string) string {
	if s.Entry == nil {
		return key
	}
	if uri, err := s.keyURI(key); err == nil {
		if index := s.indexOfURI(uri); index >= 0 {
			return s.Configure[index].Key
		}
	}
	return key
}

func (s *Slot) indexOfURI(uri string) int {
	return slices.IndexFunc(s.Configure, func(had session.Setting) bool {
		own, _ := s.keyURI(had.Key)
		return own == uri
	})
}

// sharers returns the slots that a key goes to, this one first.
func (s *Slot) sharers(key string) []*Slot {
	slots := []*Slot{s}
	for _, other := range s.set.current {
		if isShared(key) && other != s && libraryOf(other.Plugin) == libraryOf(s.Plugin) {
			slots = append(slots, other)
		}
	}
	return slots
}

func (s *Slot) setKey(from control.Origin, setting session.Setting) <-chan control.Configured {
	answer := make(chan control.Configured, 1)
	o := op{setting: setting, answer: answer}
	if index := indexOfKey(s.Configure, setting.Key); index >= 0 {
		o.previous, o.place = new(s.Configure[index]), index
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
	if _, err := s.keyURI(setting.Key); err != nil {
		return control.Invalid("%s: %w", s.ID, err)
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
	answer, err := s.configure(l, setting)
	if err != nil {
		return
	}
	if o := s.queue.ops[0]; o.answer != nil && (answer.Verdict == plugin.BadValue || answer.Verdict.Failed() && o.previous != nil) {
		if s.goBack(l, o) != nil {
			return
		}
	} else {
		s.noteAnswer(setting, answer)
	}
	l.configured = len(s.queue.ops) > 1 && s.queue.ops[1].kind == configureOp
	if !l.configured && !s.Entry.UsesPresets {
		s.configuring = &setting // a bad bank of patches may crash its plugin only now
		err = s.listPrograms(l)
		s.configuring = nil
		if err != nil {
			return
		}
		s.reselect()
	}
	s.message = answer.Message
	done := s.queue.pop()
	done.reply(answer)
	s.emitState()
}

// configure gives every copy one key. [worker]
func (s *Slot) configure(l *loaded, setting session.Setting) (answer control.Configured, err error) {
	key, err := s.keyURI(setting.Key)
	if err != nil {
		return control.Configured{Message: err.Error(), Verdict: plugin.UnknownKey}, nil
	}
	s.configuring = &setting
	missing, knowsFiles := false, s.Entry.UsesPresets // its format says by itself which are missing
	err = s.call(func() (err error) {
		value, _ := plugin.FindFile(setting.Value, s.set.folder)
		for index := 0; index < len(l.instances) && err == nil; index++ {
			answer.Message, err = l.runner.Configure(l.instances[index], key, value)
		}
		_, exists := plugin.FindFile(value, s.set.folder) // by now, for a file that the plugin makes
		missing = !exists && plugin.LooksLikeFile(value) && !knowsFiles
		answer.Verdict = plugin.Judge(answer.Message, value, missing)
		return err
	})
	s.configuring = nil
	if setting.Key == plugin.FolderKey { // many a plugin calls that key unknown
		return control.Configured{}, err
	}
	if missing && answer.Message == "" && err == nil { // it may have folders of its own, so this is no refusal
		slog.Warn(fmt.Sprintf("%s: %s: there is no file %q, and the plugin does not say whether it has loaded one", s.ID, setting.Key, setting.Value))
	}
	ownerSaysIt := s.set.Quiet && answer.Verdict.Failed()
	if answer.Message != "" && answer.Message != s.message && !ownerSaysIt {
		slog.Warn(s.ID + ": " + setting.Key + ": " + answer.Message)
	}
	return answer, err
}

// goBack keeps a key's earlier value, if any, in place of one that was refused. A file is
// loaded again, since a plugin may let go of it before it tries the next. [worker]
func (s *Slot) goBack(l *loaded, o op) error {
	s.revert(o)
	if o.previous == nil || !plugin.LooksLikeFile(o.previous.Value) {
		return nil
	}
	answer, err := s.configure(l, *o.previous)
	if err == nil {
		s.noteAnswer(*o.previous, answer)
	}
	return err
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
	if o.answer == nil { // it is the session file's
		return
	}
	index := slices.Index(s.Configure, o.setting)
	if s.queue.handOnPrevious(o) || index < 0 {
		return
	}
	s.Configure = slices.Delete(s.Configure, index, index+1)
	if o.previous != nil {
		s.Configure = slices.Insert(s.Configure, min(o.place, len(s.Configure)), *o.previous)
		s.emitSetting(*o.previous, 0)
	}
	s.set.owner.Touch()
}
