package catalog

import (
	"encoding/gob"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"time"

	"dssihost/internal/plugin/formats"
	"dssihost/internal/sys/child"
	"dssihost/internal/sys/console"
)

const (
	// batchSize libraries share a child, because starting one costs more than reading most libraries.
	batchSize   = 32
	maxChildren = 8

	timeLimitVariable = "DSSIHOST_SCAN_TIMEOUT"
	defaultTimeLimit  = 10 * time.Second
	// bundleTimeLimit lets a small computer read a bundle of a hundred large plugins.
	bundleTimeLimit = 3 * time.Minute
	// startLimit is for our own program, on a machine that may be very busy.
	startLimit = time.Minute
)

// timeLimit is how long one library such as that may take.
func timeLimit(path string) (time.Duration, error) {
	text := os.Getenv(timeLimitVariable)
	if text == "" && hasBundles(formats.For(path)) {
		return bundleTimeLimit, nil
	}
	if text == "" {
		return defaultTimeLimit, nil
	}
	seconds, err := strconv.ParseFloat(text, 64)
	if err != nil || !(seconds > 0 && seconds <= 3600) {
		return 0, fmt.Errorf("%s is %q; it must be a number of seconds, above 0 and up to 3600", timeLimitVariable, text)
	}
	return time.Duration(seconds * float64(time.Second)), nil
}

// readLibraries returns one library for each file. It fails only when no child can be started.
func readLibraries(files []libraryFile) ([]*library, error) {
	batches := slices.Collect(slices.Chunk(files, batchSize))
	results, failures := make([][]*library, len(batches)), make([]error, len(batches))
	slots := make(chan struct{}, min(runtime.NumCPU(), maxChildren))
	var group sync.WaitGroup
	for i, batch := range batches {
		slots <- struct{}{}
		group.Go(func() {
			defer func() { <-slots }()
			for len(results[i]) < len(batch) && failures[i] == nil {
				var read []*library
				read, failures[i] = readInOneChild(batch[len(results[i]):])
				results[i] = append(results[i], read...)
			}
		})
	}
	group.Wait()
	for _, err := range failures {
		if err != nil {
			return nil, err
		}
	}
	return slices.Concat(results...), nil
}

// readInOneChild reads files in order until the child fails: at least one.
func readInOneChild(files []libraryFile) ([]*library, error) {
	var paths []string
	for _, file := range files {
		paths = append(paths, file.path)
	}
	s, err := startScanner(taskLibraries, paths...)
	if err != nil {
		return nil, err
	}
	defer s.stop()
	var read []*library
	for i, file := range files {
		answer, err := s.next(s.limit)
		if err != nil && i > 0 && !errors.Is(err, errHung) {
			break // an earlier library may have done the damage: this one goes first in a new child
		}
		if err != nil {
			answer.Problem = fmt.Sprintf("it %v while loading", err)
		}
		read = append(read, &library{Path: file.path, Stamp: file.stamp, Plugins: answer.Plugins, Presets: answer.Presets, Problem: answer.Problem, fresh: true})
		if err != nil {
			break
		}
	}
	return read, nil
}

var errHung = errors.New("hung")

// scanner is a child that runs ServeScan.
type scanner struct {
	command *exec.Cmd
	pipe    *os.File
	limit   time.Duration
	replies chan reply // closed by listen, at the end of the pipe
}

// startScanner takes a task whose first argument is a library's path.
func startScanner(task string, args ...string) (*scanner, error) {
	if os.Getenv(childVariable) != "" {
		return nil, errors.New("this program must call catalog.ServeScan when its first argument is " + ChildCommand)
	}
	limit, err := timeLimit(args[0])
	if err != nil {
		return nil, err
	}
	reader, writer, err := os.Pipe()
	if err != nil {
		return nil, fmt.Errorf("cannot start the plugin scanner: %w", err)
	}
	command := child.Self(append([]string{ChildCommand, task}, args...)...)
	// Plugins made with Qt abort if they find no display, and a scan opens no window.
	command.Env = append(os.Environ(), childVariable+"=1", "QT_QPA_PLATFORM=offscreen")
	// Replies come back through the child's descriptor 0, which every system
	// passes on and no plugin prints to.
	command.Stdin, command.Stdout, command.Stderr = writer, console.ForChild(), console.ForChild()
	err = command.Start()
	writer.Close()
	if err != nil {
		reader.Close()
		return nil, fmt.Errorf("cannot start the plugin scanner: %w", err)
	}
	s := &scanner{command: command, pipe: reader, limit: limit, replies: make(chan reply, len(args)+1)}
	go s.listen()
	if _, err := s.next(startLimit); err != nil {
		s.stop()
		return nil, fmt.Errorf("the plugin scanner %w before it was ready", err)
	}
	return s, nil
}

func (s *scanner) listen() {
	defer close(s.replies)
	decoder := gob.NewDecoder(s.pipe)
	for range cap(s.replies) {
		var answer reply
		if decoder.Decode(&answer) != nil {
			return
		}
		s.replies <- answer
	}
}

// next waits for a reply. Its error says what the child did instead, as a verb.
func (s *scanner) next(limit time.Duration) (reply, error) {
	select {
	case answer, ok := <-s.replies:
		if ok {
			return answer, nil
		}
		// The pipe closes just before the exit status is there to be read.
		killer := time.AfterFunc(limit, s.kill)
		defer killer.Stop()
		if err := s.command.Wait(); s.command.ProcessState == nil {
			return reply{}, fmt.Errorf("was lost (%w)", err)
		}
		return reply{}, errors.New(describeEnd(s.command.ProcessState))
	case <-time.After(limit):
		return reply{}, fmt.Errorf("%w for %v", errHung, limit)
	}
}

func (s *scanner) kill() { _ = s.command.Process.Kill() } // it may have ended

func (s *scanner) stop() {
	s.kill()
	_ = s.command.Wait() // how it ended no longer matters
	s.pipe.Close()
}
