// Package panel is `dssihost panel`. Each driver is loaded in a child process, so
// that one that crashes is named, and the next is tried.
package panel

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"dssihost/internal/driver/asio"
	"dssihost/internal/sys/child"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/text/usage"
)

// ChildCommand is the hidden first argument that has this binary call Serve.
const ChildCommand = "__panel"

const (
	// refused is the exit code of a child that has printed why.
	refused = 1
	// closeLimit is how long a driver has to let go, after Ctrl-C.
	closeLimit = 2 * time.Second
)

// Command returns `dssihost panel`.
func Command() *cobra.Command {
	return &cobra.Command{
		Use:   "panel [DEVICE]",
		Short: "Open an ASIO driver's settings, with no daemon (Windows)",
		Long: "Open the settings of an ASIO driver on Windows, and wait until they are closed. The device need not be\n" +
			"able to play: it may have no clock, or be in DSD mode. DEVICE is a name from `dssihost devices`\n" +
			"(default: the first whose settings open). While a daemon plays on the device, use `dssihost ctl panel`.",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 1 {
				return usage.Errorf("panel takes one device; put a name with spaces in quotes, as in \"%s\"", strings.Join(args, " "))
			}
			return nil
		},
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
			names, _ := asio.Candidates("") // with none there is nothing to offer
			return names, cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(command *cobra.Command, args []string) error {
			return show(command.OutOrStdout(), strings.Join(args, ""))
		},
	}
}

func show(out io.Writer, device string) error {
	if runtime.GOOS != "windows" {
		return errors.New("panel opens the settings of an ASIO driver, and ASIO is for Windows only; " +
			"here a card is set up with alsamixer, and JACK with qjackctl")
	}
	names, err := asio.Candidates(device)
	for _, name := range names {
		if err != nil {
			slog.Warn(err.Error())
		}
		err = showInChild(out, name)
		if err == nil {
			break
		}
	}
	return err
}

func showInChild(out io.Writer, name string) error {
	var said bytes.Buffer
	command := child.Self(ChildCommand, name)
	command.Stdout, command.Stderr = out, &said
	// The child ends when this pipe closes, and so with this process.
	if _, err := command.StdinPipe(); err != nil {
		return err
	}
	command.WaitDelay = time.Second // a panel that is a program of its own may keep the pipes open
	err := command.Run()
	if errors.Is(err, exec.ErrWaitDelay) {
		return nil
	}
	if err == nil || command.ProcessState == nil {
		return err
	}
	code := uint32(command.ProcessState.ExitCode())
	if reason := strings.TrimSpace(said.String()); code == refused && reason != "" {
		return errors.New(reason)
	}
	return fmt.Errorf("the driver of the ASIO device %q crashed (%s); update or remove it", name, ffi.ExceptionName(uint64(code)))
}

// Serve is the main function of a child. It takes a device's name, and returns the exit code.
func Serve(device string) int {
	ffi.ReportCrashes(new(ffi.Crash)) // for an exit code in place of a traceback
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin) // however it ends, the parent has gone
		cancel()
		time.Sleep(closeLimit)
		os.Exit(refused)
	}()
	err := asio.ShowPanel(ctx, device, func() { fmt.Printf("Opened the settings of the ASIO device %q.\n", device) })
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return refused
	}
	return 0
}
