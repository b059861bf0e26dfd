package wire

import (
	"errors"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"dssihost/internal/sys/child"
	"dssihost/internal/sys/console"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
)

// ChildCommand is the hidden first argument that makes this binary an engine.
const ChildCommand = "__engine"

// Link is one end of the connection between the supervisor and an engine.
type Link struct {
	In, Out *os.File
	Box     *Box
	shared  *mem.Shared
}

// Spawn starts an engine. What its plugins print goes to this process's stderr.
func Spawn(withTap bool) (*exec.Cmd, *Link, error) {
	shared, err := mem.NewShared(BoxSize(withTap))
	if err != nil {
		return nil, nil, err
	}
	link := &Link{Box: BoxIn(shared), shared: shared}
	command := child.Self(ChildCommand, shared.Name(), strconv.Itoa(BoxSize(withTap)))
	command.Env = environment()
	command.Stdout, command.Stderr = console.ForChild(), console.ForChild()
	var theirIn, theirOut *os.File
	if theirIn, link.Out, err = os.Pipe(); err == nil {
		defer theirIn.Close()
		link.In, theirOut, err = os.Pipe()
	}
	if err == nil {
		defer theirOut.Close()
		err = errors.Join(pass(command, theirIn), pass(command, theirOut))
	}
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		link.Close()
		return nil, nil, err
	}
	return command, link, nil
}

func environment() []string {
	// Some plugins look for their data along LADSPA_PATH, and do not take an empty one as unset.
	inherited := slices.DeleteFunc(os.Environ(), func(variable string) bool { return variable == "LADSPA_PATH=" })
	// The runtime would signal a pinned thread to yield, in vain, and so wake it between cycles.
	settings := strings.TrimPrefix(os.Getenv("GODEBUG")+",asyncpreemptoff=1", ",")
	// Qt synths abort if they cannot reach a display. No window is shown from here.
	return slices.Concat(inherited, ffi.HeapEnvironment(), []string{"GODEBUG=" + settings, "QT_QPA_PLATFORM=offscreen"})
}

// Accept is the engine's side of Spawn.
func Accept(args []string) (*Link, error) {
	var numbers [3]int
	if len(args) != 1+len(numbers) {
		return nil, errors.New("it is not meant to be started by hand")
	}
	for i := range numbers {
		var err error
		if numbers[i], err = strconv.Atoi(args[1+i]); err != nil {
			return nil, err
		}
	}
	shared, err := mem.OpenShared(args[0], numbers[0])
	if err != nil {
		return nil, err
	}
	return &Link{In: inherited(numbers[1]), Out: inherited(numbers[2]), Box: BoxIn(shared), shared: shared}, nil
}

// Close ends the link. Box is invalid afterwards.
func (l *Link) Close() {
	l.In.Close()
	l.Out.Close()
	l.shared.Close()
}
