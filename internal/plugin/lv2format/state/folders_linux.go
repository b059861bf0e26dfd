package state

import (
	"bytes"
	"path/filepath"
	"strings"
)

// Folders decide how a state names a file. A file that moves with the state gets a relative path.
type Folders struct {
	// Base is the state's own folder. With none, paths stay as they are.
	Base    string
	Session string
}

// Inside reports whether an absolute path lies below a folder.
func Inside[Path string | []byte](path Path, folder string) bool {
	return folder != "" && len(path) > len(folder) && path[len(folder)] == '/' && string(path[:len(folder)]) == folder
}

// NamesFile is false for no path, and for the likes of builtin://click, which some plugins call a path.
func NamesFile(path []byte) bool {
	return len(path) > 0 && (path[0] == '/' || !bytes.Contains(path, []byte("://")))
}

// AppendSaved adds a path as the state is to hold it.
func (f *Folders) AppendSaved(to, path []byte) []byte {
	if moves := Inside(path, f.Base) || Inside(path, f.Session) && Inside(f.Base, f.Session); !moves {
		return append(to, path...)
	}
	common := f.Base
	for !Inside(path, common) {
		common, to = common[:strings.LastIndexByte(common, '/')], append(to, "../"...)
	}
	return append(to, path[len(common)+1:]...)
}

// Absolute undoes AppendSaved.
func (f *Folders) Absolute(saved []byte) string {
	if !NamesFile(saved) || saved[0] == '/' || f.Base == "" {
		return string(saved)
	}
	return filepath.Join(f.Base, string(saved))
}
