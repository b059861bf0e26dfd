//go:build linux

package main

import (
	"cmp"
	"context"
	"embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"syscall"
	"time"

	"dssihost/internal/sys/child"
)

const (
	rate = 48000
	// serverName is fixed because a machine's JACK registry has only eight places.
	serverName = "dssihost-bench"
	timeout    = 20 * time.Second
)

// Every program gets the same folders; some peers have no default.
var (
	ladspaPath = cmp.Or(os.Getenv("LADSPA_PATH"), "/usr/lib/ladspa")
	dssiPath   = cmp.Or(os.Getenv("DSSI_PATH"), "/usr/lib/dssi")
)

//go:embed probes/*.c
var probeSources embed.FS

// A lab is a scratch folder, and the programs that run in it.
type lab struct {
	options
	ctx     context.Context
	folder  string
	env     []string
	running []*process
}

type process struct {
	command *exec.Cmd
	log     string // the file that takes all it prints
	done    chan struct{}
}

func openLab(ctx context.Context, o options) (*lab, error) {
	folder, err := os.MkdirTemp("", "dssihost-bench-")
	if err != nil {
		return nil, err
	}
	l := &lab{options: o, ctx: ctx, folder: folder}
	l.env = append(os.Environ(),
		"JACK_DEFAULT_SERVER="+serverName, "JACK_NO_AUDIO_RESERVATION=1", "JACK_NO_START_SERVER=1",
		"XDG_CACHE_HOME="+folder, "XDG_STATE_HOME="+folder, "XDG_RUNTIME_DIR="+folder, "NSM_URL=",
		"LADSPA_PATH="+ladspaPath, "DSSI_PATH="+dssiPath, "LV2_PATH="+filepath.Join(folder, "no-lv2"))
	if err := l.prepare(); err != nil {
		l.close()
		return nil, err
	}
	return l, nil
}

// prepare builds the probes and fills dssihost's catalog cache.
func (l *lab) prepare() error {
	if err := os.CopyFS(l.folder, probeSources); err != nil {
		return err
	}
	for _, name := range []string{"probe", "chain"} {
		if _, err := l.run("cc", "-O2", "-o", l.path(name), l.path("probes/"+name+".c"), "-ljack", "-ldl", "-lm"); err != nil {
			return err
		}
	}
	_, err := l.run(l.binary, "list")
	return err
}

func (l *lab) close() {
	l.stopSince(0)
	os.RemoveAll(l.folder)
}

func (l *lab) path(name string) string { return filepath.Join(l.folder, name) }

func (l *lab) write(name, text string) (string, error) {
	return l.path(name), os.WriteFile(l.path(name), []byte(text), 0o644)
}

// start runs a program, with extra environment, until stopSince.
func (l *lab) start(env []string, program string, args ...string) (*process, error) {
	log, err := os.Create(l.path(fmt.Sprintf("%d.log", len(l.running))))
	if err != nil {
		return nil, err
	}
	defer log.Close()
	p := &process{command: child.Command(program, args...), log: log.Name(), done: make(chan struct{})}
	p.command.Env, p.command.Stdout, p.command.Stderr = slices.Concat(l.env, env), log, log
	if err := p.command.Start(); err != nil {
		return nil, err
	}
	go func() {
		_ = p.command.Wait() // ProcessState keeps the outcome
		close(p.done)
	}()
	l.running = append(l.running, p)
	return p, nil
}

// run runs a program to its end, and returns what it printed.
func (l *lab) run(program string, args ...string) (string, error) {
	defer l.stopSince(l.mark())
	p, err := l.start(nil, program, args...)
	if err != nil {
		return "", err
	}
	select {
	case <-p.done:
	case <-l.ctx.Done():
		return "", l.ctx.Err()
	case <-time.After(timeout + 2*l.duration + l.length):
		return "", p.failure("did not end")
	}
	if !p.command.ProcessState.Success() {
		return "", p.failure("failed")
	}
	return p.output(), nil
}

// await waits until p prints a match for pattern, and returns the match's last group.
func (l *lab) await(p *process, pattern string) (string, error) {
	expression := regexp.MustCompile(pattern)
	for deadline := time.Now().Add(timeout); l.ctx.Err() == nil; time.Sleep(time.Millisecond) {
		ended := p.ended()
		if match := expression.FindStringSubmatch(p.output()); match != nil {
			return match[len(match)-1], nil
		}
		if ended || time.Now().After(deadline) {
			return "", p.failure("did not print " + pattern)
		}
	}
	return "", l.ctx.Err()
}

// mark names the present moment for stopSince.
func (l *lab) mark() int { return len(l.running) }

// stopSince stops the programs started since a mark, the last one first.
func (l *lab) stopSince(mark int) {
	for _, p := range slices.Backward(l.running[mark:]) {
		_ = p.command.Process.Signal(syscall.SIGTERM) // it may have ended already
		select {
		case <-p.done:
		case <-time.After(10 * time.Second):
			_ = p.command.Process.Kill()
			<-p.done
		}
	}
	l.running = l.running[:mark]
}

// startJACK starts a synchronous server, so that a cycle that runs over its period is still timed from its own start.
func (l *lab) startJACK(period int) error {
	server, err := l.start(nil, "jackd", "-n", serverName, "-R", "-S", "-t", "2000", "-d", "dummy", "-r", strconv.Itoa(rate), "-p", strconv.Itoa(period))
	if err != nil {
		return err
	}
	for deadline := time.Now().Add(timeout); l.ctx.Err() == nil; time.Sleep(50 * time.Millisecond) {
		if server.ended() || time.Now().After(deadline) {
			return server.failure("did not start")
		}
		if _, err := l.run("jack_lsp"); err == nil {
			return nil
		}
	}
	return l.ctx.Err()
}

func (p *process) ended() bool {
	select {
	case <-p.done:
		return true
	default:
		return false
	}
}

func (p *process) output() string {
	text, _ := os.ReadFile(p.log) // a lost log reads as silence
	return string(text)
}

func (p *process) failure(what string) error {
	output := p.output()
	return fmt.Errorf("%s %s; it printed:\n%s", filepath.Base(p.command.Path), what, output[max(0, len(output)-1000):])
}
