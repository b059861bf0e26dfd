package daemon

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"time"

	"github.com/fsnotify/fsnotify"

	"dssihost/internal/control"
)

// settleTime lets an editor finish: many save in several steps.
const settleTime = 150 * time.Millisecond

func reloadOn(ctx context.Context, requests <-chan os.Signal, h control.Host) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-requests:
		}
		if err := h.Reload(); errors.Is(err, control.ErrConflict) { // the host logs a file's errors
			slog.Warn(err.Error())
		}
	}
}

// watch asks for a reload whenever the file has changed. It watches folders,
// since editors replace files, and that of a link's target too.
func watch(ctx context.Context, path string, requests chan<- os.Signal) error {
	path, err := filepath.Abs(path)
	if err != nil {
		return err
	}
	paths := []string{path}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		paths = append(paths, target)
	}
	watcher, err := fsnotify.NewWatcher()
	if err != nil {
		return fmt.Errorf("cannot watch %s: %w", path, err)
	}
	for _, watched := range paths {
		if err := watcher.Add(filepath.Dir(watched)); err != nil {
			watcher.Close()
			return fmt.Errorf("cannot watch %s: %w", watched, err)
		}
	}
	go func() {
		defer watcher.Close()
		var settled <-chan time.Time
		for {
			select {
			case <-ctx.Done():
				return
			case event := <-watcher.Events:
				if event.Op != fsnotify.Chmod && slices.Contains(paths, event.Name) {
					settled = time.After(settleTime)
				}
			case err := <-watcher.Errors: // events were lost, and one may have been ours
				slog.Warn(fmt.Sprintf("watching %s: %v", path, err))
				settled = time.After(settleTime)
			case <-settled:
				select {
				case requests <- syscall.SIGHUP:
				default:
				}
			}
		}
	}()
	return nil
}
