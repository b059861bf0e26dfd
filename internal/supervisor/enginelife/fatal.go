package enginelife

import (
	"errors"
	"log/slog"
	"slices"

	"dssihost/internal/driver"
	"dssihost/internal/supervisor/engineproc"
)

// fatalDevices are those whose drivers have ended an engine as they started.
type fatalDevices struct{ avoided, told []driver.FatalDevice }

// startAvoidingFatalDevices starts another engine for each that a driver ends, so
// that the next device gets its turn. It lets go of the lock.
func (l *Life) startAvoidingFatalDevices() (engineproc.Engine, error) {
	for {
		engine, err := l.start()
		if err == nil {
			l.fatal.tell()
			return engine, nil
		}
		fatal, ok := errors.AsType[driver.FatalDevice](err)
		if !ok || l.stopping || slices.Contains(l.fatal.avoided, fatal) {
			l.fatal.avoided = nil // a driver may crash only while its hardware is away
			return nil, err
		}
		l.fatal.avoided = append(l.fatal.avoided, fatal)
	}
}

// tell is for when something else plays. If nothing does, the engine's error names them.
func (f *fatalDevices) tell() {
	for _, device := range f.avoided {
		if !slices.Contains(f.told, device) {
			f.told = append(f.told, device)
			slog.Warn(device.Error())
		}
	}
}
