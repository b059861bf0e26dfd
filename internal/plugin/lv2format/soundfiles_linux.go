package lv2format

// Many plugins drop their sound for a file that they cannot read, and say nothing. So files are looked at first.

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

var (
	soundExtensions = []string{".wav", ".flac", ".aif", ".aiff", ".ogg", ".sf2", ".sf3"}
	// soundStarts do for any of those, since plugins go by a file's content.
	soundStarts = []string{"RIFF", "RIFX", "RF64", "BW64", "riff", "fLaC", "FORM", "OggS", "caff", ".snd", "ID3", "\xff"}
)

func namesSound(path string) bool {
	return slices.Contains(soundExtensions, strings.ToLower(filepath.Ext(path)))
}

// checkFile says why a plugin will not load a file, as far as the host can tell.
func checkFile(path string) error {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("there is no file %q", path)
	}
	if err != nil || !info.Mode().IsRegular() {
		return err
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	start, err := io.ReadAll(io.LimitReader(file, 4))
	if namesSound(path) && !slices.ContainsFunc(soundStarts, func(known string) bool { return bytes.HasPrefix(start, []byte(known)) }) {
		return fmt.Errorf("%q is damaged, or is no sound file", path)
	}
	return err
}
