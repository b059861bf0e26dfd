// Package daemon runs a host with its remotes: OSC, HTTP, signals, a watched
// session file, and the service or session manager that started it.
package daemon

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"dssihost/internal/control"
	"dssihost/internal/control/discovery"
	"dssihost/internal/control/httpapi"
	"dssihost/internal/control/nsm"
	"dssihost/internal/control/oscapi"
	"dssihost/internal/supervisor/enginelife"
	"dssihost/internal/supervisor/engineproc"
	"dssihost/internal/supervisor/host"
	"dssihost/internal/supervisor/patchbay"
	"dssihost/internal/supervisor/rig"
	"dssihost/internal/sys/console"
)

// Off, as an address, turns a server off.
const Off = "off"

// Address is where a server listens. One that is not explicit moves if it is taken.
type Address struct {
	Value    string
	Explicit bool
}

// Options say what to play and how. Zero leaves a choice to the session.
type Options struct {
	Loader *rig.Loader
	host.Options
	Watch bool

	OSC, HTTP  Address
	Token      string
	AllGUIs    bool
	OSCOptions oscapi.Options
	// Ready, if set, is called in place of printing the ready line.
	Ready func(control.Host, *oscapi.Server)
	// Playing, if set, is called as well.
	Playing func(control.Host)
}

// Run returns when the daemon has been told to stop, and has saved its state.
func Run(options Options) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	hangUps := make(chan os.Signal, 1)
	signal.Notify(hangUps, syscall.SIGHUP)
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE) // a log reader that goes away must not end the show

	defer console.NeverWait()()
	engineproc.StartEarly(true)
	h, err := host.New(options.Loader, options.Options, machine())
	if err != nil {
		return err
	}
	defer h.Close()
	remotes, err := openRemotes(h, options)
	defer remotes.close()
	if err != nil {
		return err
	}
	if options.Watch {
		if err := watch(ctx, options.Loader.Path, hangUps); err != nil {
			return err
		}
	}
	unit := &service{Host: h}
	go reloadOn(ctx, hangUps, unit)
	go unit.report(ctx)
	defer unit.stopping()
	return h.Run(ctx, func() {
		console.Flush() // so that what start-up had to say comes before the ready line
		unit.ready()
		defer debug.FreeOSMemory() // start-up makes most of the garbage that there will ever be
		if options.Playing != nil {
			options.Playing(h)
		}
		if options.Ready != nil {
			options.Ready(h, remotes.osc)
		} else {
			fmt.Printf("ready osc=%s http=%s\n", orOff(remotes.entry.OSC), orOff(remotes.entry.HTTP))
		}
	})
}

func machine() enginelife.Machine {
	m := enginelife.RealMachine
	m.OpenBay = func(options patchbay.Options) enginelife.Bay {
		options.Managed = nsm.Managed()
		return patchbay.Start(options)
	}
	return m
}

func orOff(url string) string {
	if url == "" {
		return Off
	}
	return url
}

type remotes struct {
	osc      *oscapi.Server
	http     *httpapi.Server
	entry    discovery.Entry
	withdraw func()
}

// openRemotes comes before the audio, so that a daemon that waits for its driver can be asked why.
func openRemotes(h *host.Host, options Options) (r remotes, err error) {
	backend := httpapi.Backend{Host: h}
	if backend.Catalog, err = options.Loader.Catalog(); err != nil {
		return r, err
	}
	r.entry = discovery.Entry{Token: options.Token}
	if options.HTTP.Value != Off {
		if r.http, err = httpapi.Listen(options.HTTP.Value, options.HTTP.Explicit, options.Token); err != nil {
			return r, err
		}
		r.entry.HTTP = r.http.URL()
	}
	if options.OSC.Value != Off {
		r.osc, err = oscapi.Listen(options.OSC.Value, options.OSC.Explicit)
		if err != nil && (options.OSC.Explicit || options.Ready != nil) {
			return r, err
		}
		if err != nil { // not even a free port can be had, as under Wine
			slog.Warn("going on without OSC and plugin GUIs: " + err.Error())
		}
	}
	if r.osc != nil {
		options.OSCOptions.AllGUIs = options.OSCOptions.AllGUIs || options.AllGUIs
		options.OSCOptions.Catalog = backend.Catalog
		r.osc.Serve(h, options.OSCOptions)
		r.entry.OSC, backend.GUIs = r.osc.URL(), r.osc
	}
	if r.http != nil {
		r.http.Serve(backend)
	}
	r.withdraw = listForCtl(h, r.entry)
	return r, nil
}

func (r *remotes) close() {
	if r.withdraw != nil {
		r.withdraw()
	}
	if r.osc != nil {
		r.osc.Close()
	}
	if r.http != nil {
		r.http.Close()
	}
}
