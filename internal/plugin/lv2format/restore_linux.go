package lv2format

// Everything here is [control thread].

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/lv2format/lilv"
	"dssihost/internal/plugin/lv2format/state"
	"dssihost/internal/sys/ffi"
)

func (i *instance) RestoreState(from plugin.Source) (fault string, err error) {
	defer ffi.BorrowStack().Return()
	defer writeLog()
	w, err := lilv.NewWorld()
	if err != nil {
		return "", err
	}
	defer w.Close()
	found, folder, err := findState(w, from, i.Label)
	if err != nil {
		return "", err
	}
	properties := new(state.Properties)
	if from.Kind == plugin.FromSnapshot {
		properties = &i.origins
	} else if from.Kind != plugin.FromFileControls && !i.prepared {
		readState(found, &i.origins)
	}
	controls := readState(found, properties)
	if from.Kind == plugin.FromFile || from.Kind == plugin.FromFileControls {
		i.setControls(controls)
	}
	if from.Kind == plugin.FromFileControls || properties.Len() == 0 {
		return "", nil
	}
	i.callRestore(properties, folder)
	if i.programs != nil {
		defer i.programs.takeFrom(properties)
	}
	defer i.setKeysAgain()
	return i.checkFiles(i.filesOf(properties)), nil
}

func (i *instance) setControls(values []plugin.PresetValue) {
	for _, value := range values {
		index := slices.IndexFunc(i.Ports, func(port plugin.Port) bool { return port.Legend.Symbol == value.Symbol })
		if index >= 0 && i.Ports[index].IsSetting() && !i.Ports[index].CV {
			*i.given[index] = value.Value
		}
	}
}

func retrieveProperty(handle, key, size, kind, flags, _ uintptr) uintptr {
	k := ffi.At[keeper](handle)
	value, exists := k.restoring.Get(uint32(key))
	if !exists {
		return 0
	}
	if uint32(key) == k.awaited {
		k.awaited = 0
	}
	setIfWanted(size, uintptr(len(value.Body)))
	setIfWanted(kind, value.Type)
	setIfWanted[uint32](flags, portableData)
	return startOf(value.Body)
}

func setIfWanted[T uintptr | uint32](address uintptr, value T) {
	if address != 0 {
		*ffi.At[T](address) = value
	}
}

// callRestore ignores the plugin's result: many call it an error to have no file.
func (i *instance) callRestore(properties *state.Properties, folder string) {
	i.paths.reset(state.Folders{Base: folder})
	if i.functions == nil || i.functions.restore == 0 || properties.Len() == 0 {
		return
	}
	if !i.threadSafeRestore && !i.worksInLine() {
		i.worker.busy.Lock() // first, so that it plays on until its worker is done
		defer i.worker.busy.Unlock()
		i.host.Pause()
		defer i.host.Resume()
	}
	i.restoring, i.hadState = properties, true
	ffi.Call5(i.functions.restore, i.handle, callbacks.retrieve, addressOf(&i.keeper), portableData, addressOf(&i.stateFeatures.list[0]))
	i.restoring = nil
}

// filesOf follows callRestore, and returns the files that the state names.
func (i *instance) filesOf(properties *state.Properties) []string {
	for _, value := range properties.All() {
		if path, _, _ := bytes.Cut(value.Body, []byte{0}); value.Type == types.Path {
			i.paths.note(path)
		}
	}
	files := strings.FieldsFunc(string(i.paths.files), func(char rune) bool { return char == 0 })
	slices.Sort(files)
	return slices.Compact(files)
}

// checkFiles waits for the plugin to load them, and says which it has not.
func (i *instance) checkFiles(files []string) (fault string) {
	settled := i.settle(quietBlocks)
	for _, file := range files {
		if err := checkFile(file); err != nil {
			return err.Error()
		}
	}
	if !settled || len(files) == 0 || i.functions == nil {
		return ""
	}
	i.saveAsItIs()
	for _, file := range files {
		if staysInState(file) && !i.mentions(file) {
			return fmt.Sprintf("the plugin cannot load %q", file)
		}
	}
	return ""
}

// staysInState is false for a folder, a file that is made anew, and a tuning, which synthv1 and its kin name only while it is on.
func staysInState(file string) bool {
	info, err := os.Stat(file)
	extension := strings.ToLower(filepath.Ext(file))
	return err == nil && !info.IsDir() && !strings.Contains(file, "/"+plugin.MadeFolderPrefix) && extension != ".scl" && extension != ".kbm"
}

// saveAsItIs fills saved, with paths from the state's own folder.
func (i *instance) saveAsItIs() {
	i.paths.reset(state.Folders{Base: i.ownPaths.Base})
	i.callSave()
}

// mentions reports whether the last save has a file's name anywhere. A plugin may have followed a link to it.
func (i *instance) mentions(file string) bool {
	target, _ := filepath.EvalSymlinks(file)
	has := func(data []byte) bool {
		return bytes.Contains(data, []byte(filepath.Base(file))) || target != "" && bytes.Contains(data, []byte(filepath.Base(target)))
	}
	for _, value := range i.saved.All() {
		if has(value.Body) {
			return true
		}
	}
	return has(i.paths.files)
}
