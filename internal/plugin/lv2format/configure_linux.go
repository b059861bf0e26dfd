package lv2format

// A configure key is a URI. One that the plugin declares is sent as a message, and
// any other goes into its state. Everything here is [control thread].

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/lv2format/atom"
	"dssihost/internal/sys/ffi"
)

// Configure words its answers so that plugin.Judge tells them apart.
func (i *instance) Configure(key, value, answer []byte) []byte {
	if string(key) == plugin.FolderKey {
		return answer
	}
	defer ffi.BorrowStack().Return()
	defer writeLog()
	given := setting{string(key), string(value)}
	if err := i.setKey(given, !i.prepared); err != nil {
		return append(answer, "error: "+err.Error()...)
	}
	i.keys = append(slices.DeleteFunc(i.keys, func(had setting) bool { return had.uri == given.uri }), given)
	return answer
}

type setting struct{ uri, text string }

// setKeysAgain follows a preset: what the user has set comes after that.
func (i *instance) setKeysAgain() {
	for _, key := range i.keys {
		_ = i.setKey(key, true) // it was taken before, and if its file has gone since, the preset's is better than none
	}
}

var errUnknownKey = errors.New("unknown key: the plugin's state has none of that URI")

// setKey with ifDifferent spares a large sample a second load, after a state that has brought it.
func (i *instance) setKey(given setting, ifDifferent bool) error {
	key := uris.ID(given.uri)
	declaredType, declared := i.parameterTypes[given.uri]
	isSaved := !declared || ifDifferent
	if isSaved {
		i.saveAsItIs()
	}
	value, file, err := i.parse(key, declaredType, given.text)
	if err != nil {
		return err
	}
	if had, _ := i.saved.Get(key); ifDifferent && had.Type == value.Type && bytes.Equal(had.Body, value.Body) {
		return nil
	}
	if declared && i.messageInput != nil && len(value.Body) <= maxMessage {
		err = i.sendParameter(key, value)
	} else {
		if !isSaved {
			i.saveAsItIs()
		}
		err = i.changeState(key, value)
	}
	switch {
	case err != nil:
		return err
	case file == "":
		i.settle(1)
	default:
		if fault := i.checkFiles([]string{file}); fault != "" {
			return errors.New(fault)
		}
	}
	return nil
}

// parse returns a key's value, and the file that it names, if any.
func (i *instance) parse(key uint32, declaredType, text string) (value atom.Value, file string, err error) {
	had, isSaved := i.saved.Get(key)
	kind, path := had.Type, text
	if !filepath.IsAbs(path) {
		path = filepath.Join(i.ownPaths.Session, path)
	}
	switch {
	case declaredType != "":
		kind = uris.ID(declaredType)
	case isSaved:
	case plugin.LooksLikeFile(text) || text != "" && exists(path):
		kind = types.Path
	default:
		kind = types.Guess(text)
	}
	if kind == types.Path && text != "" || kind == types.String && declaredType == "" && namesSound(text) { // Calf keeps a path as text
		return atom.Text(kind, path), path, checkFile(path)
	}
	if value, err = types.Parse(kind, text, uris); err != nil {
		err = fmt.Errorf("value not recognised: %q; %w", text, err)
	}
	return value, "", err
}

func (i *instance) sendParameter(key uint32, value atom.Value) error {
	message := atom.BeginObject(nil, ids.patchSet).With32(ids.patchProperty, types.URID, key).With(ids.patchValue, value)
	if !i.prepared { // drumkv1 has no drum to give a sample to until it has run
		i.settle(1)
	}
	if !i.messages.Push(message) {
		return errors.New("the plugin is not playing, and has too many values waiting")
	}
	return nil
}

// changeState restores what has just been saved, with one value changed.
func (i *instance) changeState(key uint32, value atom.Value) error {
	i.saved.Set(key, value)
	i.awaited = key
	i.callRestore(&i.saved, i.ownPaths.Base)
	if i.awaited != 0 {
		return errUnknownKey
	}
	return nil
}
