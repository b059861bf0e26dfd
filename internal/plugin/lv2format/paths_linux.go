package lv2format

// How a plugin names its files in its state, and where it may make some.

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/lv2format/state"
	"dssihost/internal/sys/atomicfile"
	"dssihost/internal/sys/ffi"
)

// workFolder, in a state's folder, is for files that a plugin makes outside a save.
const workFolder = "work"

// maxPath has room for the longest path on Linux, with a folder before it.
const maxPath = 2 << 12

// pathMapper is the handle of the path features.
type pathMapper struct {
	state.Folders
	// made names the folder in Base for new files.
	made []byte
	// copyFrom is a folder whose files will not stay. Those that are saved are copied to made.
	copyFrom string
	// records is set for a save or a restore. files then gets each path that goes by, with a NUL after it.
	records bool
	files   []byte
}

// reset is for one save or restore. Each save makes its files in a folder
// of their own, so that a crash cannot spoil those of the save before.
func (m *pathMapper) reset(folders state.Folders) {
	*m = pathMapper{Folders: folders, records: true, files: m.files[:0], made: strconv.AppendUint(append(m.made[:0], plugin.MadeFolderPrefix...), rand.Uint64(), 36)}
}

func (m *pathMapper) note(path []byte) {
	if m.records && state.NamesFile(path) {
		m.files = append(append(m.files, path...), 0)
	}
}

// cCopy returns text for the plugin to free.
func cCopy(text []byte) uintptr {
	address := ffi.Call1(libc.malloc, uintptr(len(text)+1))
	if room := viewOf(address, uintptr(len(text)+1)); room != nil {
		room[copy(room, text)] = 0
	}
	return address
}

func abstractPath(handle, absolute, _, _ uintptr) uintptr {
	var room [maxPath]byte
	m, path := ffi.At[pathMapper](handle), ffi.Bytes(absolute)
	if state.Inside(path, m.copyFrom) {
		path = m.copyIn(string(path))
	}
	m.note(path)
	return cCopy(m.AppendSaved(room[:0], path))
}

// copyIn returns the copy's path, or if there can be none the file's own.
func (m *pathMapper) copyIn(path string) []byte {
	target := filepath.Join(m.Base, string(m.made), path[len(m.copyFrom):])
	content, err := os.ReadFile(path)
	if err != nil || os.MkdirAll(filepath.Dir(target), 0o777) != nil || atomicfile.Write(target, content) != nil {
		return []byte(path)
	}
	return []byte(target)
}

func absolutePath(handle, saved, _, _ uintptr) uintptr {
	m := ffi.At[pathMapper](handle)
	path := []byte(m.Absolute(ffi.Bytes(saved)))
	m.note(path)
	return cCopy(path)
}

// makePath makes the folders of the path that it returns, which always lies in made.
func makePath(handle, name, _, _ uintptr) uintptr {
	var room [maxPath]byte
	m := ffi.At[pathMapper](handle)
	if m.Base == "" {
		return 0
	}
	path := append(append(append(room[:0], m.Base...), '/'), m.made...)
	for rest := ffi.Bytes(name); len(rest) > 0; {
		var part []byte
		if part, rest, _ = bytes.Cut(rest, []byte("/")); len(part) > 0 && string(part) != ".." {
			path = append(append(path, '/'), part...)
		}
	}
	m.note(path)
	address := cCopy(path)
	for index, text := 1, ffi.Bytes(address); index < len(text); index++ {
		if text[index] == '/' { // by way of C, since package os allocates
			text[index] = 0
			ffi.Call2(libc.mkdir, address, 0o777)
			text[index] = '/'
		}
	}
	return address
}
