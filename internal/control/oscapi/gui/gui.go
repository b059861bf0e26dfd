// Package gui starts, stops and reaps the programs that are plugins' own
// windows. Package catalog finds them, and package oscapi talks to them.
package gui

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"dssihost/internal/sys/child"
	"dssihost/internal/sys/console"
	"dssihost/internal/sys/machinecode"
)

// terminateGrace is how long a GUI has between being told to end and being killed.
const terminateGrace = 500 * time.Millisecond

// Program is a GUI and the four arguments that the DSSI RFC gives it.
type Program struct {
	Path    string
	URL     string // the host's, with the instance's base path
	Library string // the file's name, without its folder
	Label   string
	Title   string // tells the user which instance this is
	Folder  string // where it runs, so that it finds the files that its plugin finds
}

// Process is a GUI that was started. It does not outlive this process on Linux.
type Process struct {
	command *exec.Cmd
	done    chan struct{} // closed by the reaper, once err is set
	err     error
}

// Start starts a GUI. What it prints goes to stderr.
func Start(program Program) (*Process, error) {
	command := child.Command(program.Path, program.URL, program.Library, program.Label, program.Title)
	if _, err := os.Stat(program.Folder); err == nil { // one that has been renamed must not keep the window shut
		command.Dir = program.Folder
	}
	command.Stdout, command.Stderr = console.ForChild(), console.ForChild()
	// A GUI that found these would speak to the daemon's managers as if it were the daemon.
	command.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "NSM_URL=") || strings.HasPrefix(variable, "NOTIFY_SOCKET=")
	})
	if err := command.Start(); err != nil {
		return nil, cmp.Or(machinecode.Mismatch(program.Path), errors.New(strings.ReplaceAll(err.Error(), "%1", "it")))
	}
	p := &Process{command: command, done: make(chan struct{})}
	go func() {
		if p.err = command.Wait(); p.err != nil && !hasDisplay() {
			p.err = fmt.Errorf("%w; there is no display, since DISPLAY is not set", p.err)
		}
		close(p.done)
	}()
	return p, nil
}

// Done is closed once the process has ended and is reaped.
func (p *Process) Done() <-chan struct{} { return p.done }

// Err waits for the end, and names the signal or exit code of a failure.
func (p *Process) Err() error {
	<-p.done
	return p.err
}

// Stop gives the process so long to end by itself, and then ends it. It
// returns once the process is reaped.
func (p *Process) Stop(grace time.Duration) {
	if p.endsWithin(grace) {
		return
	}
	terminate(p.command.Process)
	if !p.endsWithin(terminateGrace) {
		kill(p.command.Process)
		<-p.done
	}
}

func (p *Process) endsWithin(limit time.Duration) bool {
	select {
	case <-p.done:
		return true
	case <-time.After(limit):
		return false
	}
}
