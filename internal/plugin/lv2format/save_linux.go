package lv2format

// Everything here is [control thread].

import (
	"bytes"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/lv2format/atom"
	"dssihost/internal/plugin/lv2format/state"
	"dssihost/internal/sys/ffi"
)

// portableData is LV2_STATE_IS_POD and LV2_STATE_IS_PORTABLE.
const portableData = 1 | 2

// stateInterface is an LV2_State_Interface.
type stateInterface struct{ save, restore uintptr }

// keeper is what an instance's saves and restores need. They come one at a time.
type keeper struct {
	functions     *stateInterface // nil if the plugin has none
	paths         pathMapper
	stateFeatures *features
	saved         state.Properties
	writer        state.Writer
	keys          []setting // those that it has taken
	// origins are the states that it was given before its snapshot, and fill in what that lacks.
	origins state.Properties
	// hadState is set once it has held any.
	hadState bool
	// What is being restored, and a key there that the plugin has yet to ask for.
	restoring *state.Properties
	awaited   uint32
}

// storeProperty keeps values that are not marked portable too: several plugins have no others.
func storeProperty(handle, key, body, size, kind, _ uintptr) uintptr {
	if uris.Unmap(uint32(key)) == nil {
		return unknownError
	}
	ffi.At[keeper](handle).saved.Set(uint32(key), atom.Value{Type: uint32(kind), Body: viewOf(body, size)})
	return success
}

// callSave fills saved, and reports whether the plugin is content with that.
func (i *instance) callSave() bool {
	i.saved.Reset()
	if i.functions == nil || i.functions.save == 0 {
		return true
	}
	return uint32(ffi.Call5(i.functions.save, i.handle, callbacks.store, addressOf(&i.keeper), portableData, addressOf(&i.stateFeatures.list[0]))) == success
}

func (i *instance) SaveState(folder []byte) []byte {
	defer ffi.BorrowStack().Return()
	switch {
	case len(folder) > 0: // a preset does not move with the session
		i.paths.reset(state.Folders{Base: string(folder)})
		i.paths.copyFrom = i.ownPaths.Base
	case i.Label == looperURI:
		return nil
	default:
		i.paths.reset(i.ownPaths.Folders)
	}
	// Some fail for as long as they have no file. A later failure must not cost the last state.
	if !i.callSave() && i.hadState {
		return nil
	}
	i.hadState = i.saved.Len() > 0
	if i.programs != nil {
		i.programs.addTo(&i.saved)
	}
	w := &i.writer
	w.URIs, w.Types, w.Folders = uris, &types, &i.paths.Folders
	w.Begin(uris.ID(i.Label))
	for index := range i.Ports {
		if port := &i.Ports[index]; port.IsSetting() && !port.CV {
			w.Port(port.Legend.Symbol, *i.given[index])
		}
	}
	w.End(&i.saved)
	w.Text = i.paths.appendUses(w.Text)
	return w.Text
}

// WithoutKey implements plugin.StateFormat.
func (*Format) WithoutKey(saved []byte, uri string) (rest []byte, had bool) {
	return state.WithoutKey(saved, uri)
}

// appendUses names the folders of made files, since a path may be hidden in a plugin's own data.
func (m *pathMapper) appendUses(text []byte) []byte {
	for rest := m.files; len(rest) > 0; {
		var path []byte
		path, rest, _ = bytes.Cut(rest, []byte{0})
		if !state.Inside(path, m.Base) {
			continue
		}
		if folder, _, _ := bytes.Cut(path[len(m.Base)+1:], []byte("/")); bytes.HasPrefix(folder, []byte(plugin.MadeFolderPrefix)) {
			text = append(state.AppendEscaped(append(text, "# uses "...), folder), '\n')
		}
	}
	return text
}
