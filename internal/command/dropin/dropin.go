// Package dropin stands in for jack-dssi-host: it takes that program's command
// line, and runs a daemon that has its channels, JACK ports and OSC paths.
package dropin

import (
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"path/filepath"
	"sync"
	"syscall"

	"dssihost/internal/command/daemon"
	"dssihost/internal/control"
	"dssihost/internal/control/oscapi"
	"dssihost/internal/driver"
	"dssihost/internal/plugin/catalog"
	"dssihost/internal/supervisor/host"
	"dssihost/internal/supervisor/rig"
	"dssihost/internal/text/terminal"
	"dssihost/internal/text/usage"
	"dssihost/osc"
	"dssihost/session"
)

const programName = "jack-dssi-host"

// Main runs until the last GUI exits or a signal comes, and returns the exit
// code. program is the name that it was called by.
func Main(program string, args []string) int {
	if len(args) == 0 && filepath.Base(program) != programName && LinkedPlugin(program) {
		args = []string{linkedLibrary(program)}
	}
	settings, err := parseArguments(args)
	switch {
	case err == nil && settings.help:
		fmt.Printf(synopsis, program)
	case err == nil:
		err = (&run{program: program, settings: settings, exited: map[string]bool{}}).play()
	}
	if err == nil {
		return 0
	}
	fmt.Fprintf(os.Stderr, "%s: %s\n", program, terminal.Printable(err.Error()))
	if errors.As(err, new(usage.Error)) {
		fmt.Fprintf(os.Stderr, "\n"+synopsis, program)
		return 2
	}
	return 1
}

// run is one daemon's life.
type run struct {
	program string
	settings
	*layout

	lock    sync.Mutex
	host    control.Host // nil until it plays
	exited  map[string]bool
	failure error
}

func (r *run) play() error {
	installed, err := catalog.Scan()
	if err != nil {
		return err
	}
	instances, err := findInstances(installed, r.plugins)
	if err != nil {
		return err
	}
	folder, err := filepath.Abs(r.folder)
	if err != nil {
		return err
	}
	r.layout = newLayout(instances, r.client)
	var speakers []string
	if r.session.Name, speakers, err = surveyJACK(r.session.Name); err != nil {
		return err
	}
	if !r.noConnect {
		r.connect(speakers)
	}
	options := oscapi.Options{Aliases: r.aliases, Exiting: r.exiting}
	if r.verbose {
		options.Trace = r.trace
	}
	err = daemon.Run(daemon.Options{
		Loader:  rig.FromSession(r.session, folder),
		Options: host.Options{Name: r.session.Name, Driver: driver.JACK, PortNames: r.portName},
		OSC:     daemon.Address{Value: "0", Explicit: true}, HTTP: daemon.Address{Value: daemon.Off},
		AllGUIs: !r.noGUIs, OSCOptions: options, Ready: r.ready,
	})
	r.lock.Lock()
	defer r.lock.Unlock()
	return errors.Join(err, r.failure)
}

func (r *run) ready(host control.Host, server *oscapi.Server) {
	r.lock.Lock()
	defer r.lock.Unlock()
	r.host = host
	quitOn(host, syscall.SIGHUP, syscall.SIGQUIT)
	r.report("registering %sdssi", server.URL())
	for _, instance := range r.instances {
		if r.failure = r.begin(instance); r.failure != nil {
			host.Quit()
			return
		}
		// The original keeps quiet with -n, and leaves scripts to guess the port.
		fmt.Printf("\n%s: OSC URL is:\n%s\n\n", r.program, server.PluginURL(instance.id()))
	}
	fmt.Println("host: Ready")
	r.quitIfAllExited()
}

// quitOn ends the daemon on signals that it would otherwise survive, as when its terminal closes.
func quitOn(host control.Host, signals ...os.Signal) {
	caught := make(chan os.Signal, 1)
	signal.Reset(signals...)
	signal.Notify(caught, signals...)
	go func() {
		<-caught
		host.Quit()
	}()
}

// begin selects an instance's first program.
func (r *run) begin(instance instance) error {
	plugin, err := r.host.Plugin(instance.id())
	if err != nil {
		return err
	}
	if plugin.State == control.PluginMissing {
		return fmt.Errorf("%s will not load: %s", plugin.Plugin, plugin.Message)
	}
	r.report("%s is on MIDI channel %d", instance.alias().Path, instance.channel+1)
	for _, program := range plugin.Programs {
		r.report("%s has bank %d program %d, %q", plugin.ID, program.Bank, program.Number, program.Name)
	}
	if plugin.Program == nil && len(plugin.Programs) > 0 {
		first := session.Program{Bank: plugin.Programs[0].Bank, Number: plugin.Programs[0].Number}
		if err := r.host.SelectProgram(0, plugin.ID, first); err != nil {
			slog.Warn(fmt.Sprintf("%s keeps its defaults: %v.", plugin.ID, err))
		}
	}
	return nil
}

func (r *run) exiting(id string) {
	r.lock.Lock()
	defer r.lock.Unlock()
	r.exited[id] = true
	r.quitIfAllExited()
}

// quitIfAllExited counts only GUIs that said goodbye: a crash must not stop the sound.
func (r *run) quitIfAllExited() {
	if r.host != nil && len(r.exited) == len(r.instances) {
		r.report("the last GUI has exited")
		r.host.Quit()
	}
}

func (r *run) trace(message osc.Message) { r.report("OSC: %s %v", message.Path, message.Args) }

func (r *run) report(format string, args ...any) {
	if r.verbose {
		fmt.Printf("%s: %s\n", r.program, terminal.Printable(fmt.Sprintf(format, args...)))
	}
}
