package ctl

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"slices"
	"strings"

	"dssihost/internal/control/discovery"
	"dssihost/internal/text/usage"
)

const tokenVariable = "DSSIHOST_TOKEN"

// find returns the daemon that the flags choose. Its PID is 0 unless it is one of the user's own.
func (o *options) find() (discovery.Entry, error) {
	if o.url != "" {
		return o.findByURL()
	}
	running := discovery.List()
	chosen := slices.DeleteFunc(slices.Clone(running), func(entry discovery.Entry) bool {
		return o.name != "" && !strings.EqualFold(entry.Name, o.name)
	})
	switch {
	case len(running) == 0:
		return discovery.Entry{}, errors.New("no daemon is running: start one with `dssihost run`, or reach another user's or machine's with --url")
	case len(chosen) == 0:
		return discovery.Entry{}, fmt.Errorf("no daemon is named %q; running: %s", o.name, describeDaemons(running))
	case len(chosen) > 1:
		return discovery.Entry{}, fmt.Errorf("%d daemons are running; choose one with --name or --url: %s", len(chosen), describeDaemons(chosen))
	case chosen[0].HTTP == "":
		return discovery.Entry{}, fmt.Errorf("the daemon %q runs with --http off, and ctl needs HTTP", chosen[0].Name)
	}
	return chosen[0], nil
}

func (o *options) findByURL() (discovery.Entry, error) {
	text := o.url
	if !strings.Contains(text, "://") {
		text = "http://" + text
	}
	address, err := url.Parse(text)
	if err != nil || address.Host == "" || (address.Scheme != "http" && address.Scheme != "https") {
		return discovery.Entry{}, usage.Errorf("--url must look like http://HOST:PORT/, not %q", o.url)
	}
	daemon := discovery.Entry{HTTP: strings.TrimSuffix(text, "/") + "/", Token: os.Getenv(tokenVariable)}
	for _, own := range discovery.List() {
		if own.HTTP == daemon.HTTP {
			daemon = own
		}
	}
	if o.tokenFile != "" {
		token, err := os.ReadFile(o.tokenFile)
		if err != nil {
			return daemon, fmt.Errorf("cannot read the token: %w", err)
		}
		daemon.Token = string(token)
	}
	daemon.Token = strings.TrimSpace(daemon.Token)
	return daemon, nil
}

func describeDaemons(daemons []discovery.Entry) string {
	var names []string
	for _, daemon := range daemons {
		names = append(names, strings.TrimSpace(fmt.Sprintf("%q %s", daemon.Name, daemon.HTTP)))
	}
	return strings.Join(names, ", ")
}
