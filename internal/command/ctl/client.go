package ctl

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/control/discovery"
	"dssihost/internal/control/httpapi"
)

// client talks to one daemon. It looks for it on first use, so that wrong
// arguments are reported as such even when no daemon runs.
type client struct {
	context context.Context
	daemon  func() (discovery.Entry, error)
	timeout time.Duration
	http    http.Client
}

func (o *options) client(ctx context.Context, timeout time.Duration) *client {
	return &client{context: ctx, daemon: sync.OnceValues(o.find), timeout: timeout, http: http.Client{
		// With no proxy and no redirects, the token goes to the daemon alone.
		Transport:     &http.Transport{ResponseHeaderTimeout: timeout, DialContext: (&net.Dialer{Timeout: timeout}).DialContext},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
}

// path joins the parts of a route, each of which may be any text.
func path(parts ...string) string {
	var joined string
	for _, part := range parts {
		joined += "/" + strings.ReplaceAll(url.PathEscape(part), ".", "%2E") // or .. would be a step up
	}
	return joined
}

// nothing is the body of a request or a reply that has none.
type nothing struct{}

// open sends a request, and returns the body of a successful reply.
func (c *client) open(method, route string, body []byte) (io.ReadCloser, error) {
	daemon, err := c.daemon()
	if err != nil {
		return nil, err
	}
	address := strings.TrimSuffix(daemon.HTTP, "/") + httpapi.Prefix + route
	request, err := http.NewRequestWithContext(c.context, method, address, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	if daemon.Token != "" {
		request.Header.Set("Authorization", "Bearer "+daemon.Token)
	}
	response, err := c.http.Do(request)
	if err != nil {
		return nil, fmt.Errorf("the daemon at %s does not answer: %w", daemon.HTTP, errors.Unwrap(err))
	}
	if response.StatusCode < http.StatusMultipleChoices {
		return response.Body, nil
	}
	defer response.Body.Close()
	if response.StatusCode == http.StatusUnauthorized {
		return nil, fmt.Errorf("the daemon at %s needs its token: give --token-file or set %s", daemon.HTTP, tokenVariable)
	}
	var failure httpapi.Failure
	if json.NewDecoder(response.Body).Decode(&failure) != nil || failure.Error == "" {
		return nil, fmt.Errorf("%s answered %q: is it a dssihost daemon?", daemon.HTTP, response.Status)
	}
	return nil, refusal{message: printableLines(failure.Error), status: response.StatusCode}
}

// refusal is the daemon's reason for not doing as it was asked.
type refusal struct {
	message string
	status  int
}

func (r refusal) Error() string { return r.message }

func (r refusal) Is(kind error) bool {
	return kind == control.ErrNotFound && r.status == http.StatusNotFound
}

// call sends in and returns the reply.
func call[Out, In any](c *client, method, route string, in In) (out Out, err error) {
	var request []byte
	if method != http.MethodGet {
		if request, err = json.Marshal(in); err != nil {
			return out, err
		}
	}
	body, err := c.open(method, route, request)
	if err != nil {
		return out, err
	}
	defer body.Close()
	if body == http.NoBody {
		return out, nil
	}
	if err := json.NewDecoder(body).Decode(&out); err != nil {
		return out, fmt.Errorf("cannot read the daemon's answer: %w", err)
	}
	return out, nil
}

func read[Out any](c *client, route string) (Out, error) {
	return call[Out](c, http.MethodGet, route, nothing{})
}

func (c *client) status() (control.Status, error) { return read[control.Status](c, "/status") }

func (c *client) plugin(id string) (control.Plugin, error) {
	return read[control.Plugin](c, path("plugins", id))
}

// tell sends a command whose result only --json shows.
func tell[In any](j job, method, route string, in In) error {
	reply, err := call[json.RawMessage](j.client, method, route, in)
	if err != nil {
		return err
	}
	if reply == nil {
		reply = json.RawMessage("{}")
	}
	return show(j.printer, reply, func(table) {})
}

// list reads a route and shows it.
func list[Out any](j job, route string, draw func(table, Out)) error {
	out, err := read[Out](j.client, route)
	if err != nil {
		return err
	}
	return show(j.printer, out, func(t table) { draw(t, out) })
}
