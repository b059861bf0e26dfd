package lv2format

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

// errorLog stands in for standard error while a bundle is scanned. lilv tells of a damaged
// file only there, and goes on with the part that it has read, such as half of a plugin's ports.
type errorLog struct {
	bundle string
	file   *os.File
	taken  int64
	stderr int // the real one
}

// captureErrors takes the whole process's standard error, so it is for the scan's child.
func captureErrors(bundle string) (*errorLog, error) {
	fd, err := unix.MemfdCreate("lilv", unix.MFD_CLOEXEC)
	if err != nil {
		return nil, fmt.Errorf("cannot keep lilv's messages: %w", err)
	}
	l := &errorLog{bundle: bundle, file: os.NewFile(uintptr(fd), "lilv")}
	if l.stderr, err = unix.Dup(unix.Stderr); err == nil {
		err = unix.Dup3(fd, unix.Stderr, 0)
	}
	if err != nil {
		l.file.Close()
		return nil, fmt.Errorf("cannot keep lilv's messages: %w", err)
	}
	return l, nil
}

func (l *errorLog) close() {
	_ = unix.Dup3(l.stderr, unix.Stderr, 0) // both are open
	unix.Close(l.stderr)
	l.file.Close()
}

// take returns the first error since the last call, if lilv has given up on something.
// Its parser alone also complains of slips that it reads past.
func (l *errorLog) take() error {
	const longest = 1 << 30
	printed, _ := io.ReadAll(io.NewSectionReader(l.file, l.taken, longest)) // it is in memory
	l.taken += int64(len(printed))
	if !strings.Contains(string(printed), "(): error: ") {
		return nil
	}
	_, first, _ := strings.Cut(string(printed), "error: ")
	first, _, _ = strings.Cut(first, "\n")
	return errors.New("it is damaged: " + strings.NewReplacer("file://"+l.bundle+"/", "", l.bundle+"/", "").Replace(first))
}
