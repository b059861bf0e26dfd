package catalog

import (
	"encoding/gob"
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/formats"
	"dssihost/internal/sys/ffi"
)

// ChildCommand is the first argument with which this package starts its own
// program. Its main must then call ServeScan.
const ChildCommand = "__scan"

// childVariable marks a child, so that a program that forgets ServeScan does
// not start itself without end.
const childVariable = "DSSIHOST_SCANNER"

const (
	taskLibraries = "libraries" // PATH...: one reply for each
	taskInspect   = "inspect"   // PATH LABEL RATE: one reply
)

// reply is one message from a child. An empty one comes first, to say that it runs.
type reply struct {
	Plugins []packedDescription
	Presets []plugin.Preset
	Details Details
	Problem string
}

// ServeScan is the main function of a child. It takes the arguments after
// ChildCommand and returns the exit code.
func ServeScan(args []string) int {
	runtime.LockOSThread() // some libraries expect to be used from the thread that loaded them
	encoder := gob.NewEncoder(os.Stdin)
	if len(args) == 0 || os.Getenv(childVariable) == "" || encoder.Encode(reply{}) != nil {
		fmt.Fprintln(os.Stderr, ChildCommand+" is for dssihost's own use; try `dssihost list`")
		return 2
	}
	crashQuietly()
	send := func(answer reply) {
		ffi.Call1(ffi.LibC("fflush"), 0) // what the plugin printed, before the parent ends us
		_ = encoder.Encode(answer)       // the parent has gone, or has given up
	}
	switch task, args := args[0], args[1:]; {
	case task == taskLibraries:
		for _, path := range args {
			send(describeLibrary(path))
		}
	case task == taskInspect && len(args) == 3:
		rate, _ := strconv.Atoi(args[2]) // Instantiate refuses 0
		details, err := inspect(args[0], args[1], rate)
		if err != nil {
			send(reply{Problem: err.Error()})
			break
		}
		send(reply{Details: details})
	default:
		return 2
	}
	return 0
}

func describeLibrary(path string) reply {
	contents, err := formats.For(path).Scan(path)
	answer := reply{Presets: contents.Presets}
	if err != nil { // the rest of a bundle is still good
		answer.Problem = strings.TrimPrefix(err.Error(), path+": ")
	}
	for _, description := range contents.Plugins {
		answer.Plugins = append(answer.Plugins, pack(description))
	}
	return answer
}
