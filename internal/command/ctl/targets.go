package ctl

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"dssihost/internal/control"
	"dssihost/internal/control/httpapi"
	"dssihost/internal/text/spelling"
	"dssihost/internal/text/usage"
)

var errNotFinite = errors.New("must be a finite number")

// finite refuses what JSON cannot hold.
func finite(value float64, err error) (float64, error) {
	if err == nil && (math.IsNaN(value) || math.IsInf(value, 0)) {
		return 0, errNotFinite
	}
	return value, err
}

// targetValue reads a value in its target's own unit. It asks the daemon what that is, unless the text is a bare number.
func (j job) targetValue(target, text string) (float64, error) {
	typed, err := spelling.ReadValue(text)
	if !math.IsInf(typed.Value, -1) {
		_, err = finite(typed.Value, err)
	}
	if err != nil {
		return 0, misread(target, err)
	}
	if bare, err := finite(strconv.ParseFloat(text, 64)); err == nil {
		return bare, nil
	}
	read, err := j.targetReader(target)
	if err != nil {
		return 0, err
	}
	value, err := finite(read(text))
	return value, misread(target, err)
}

func (j job) targetReader(target string) (func(string) (float64, error), error) {
	// The daemon has the best words for a target that is not there.
	if _, err := read[httpapi.Value](j.client, path("values", target)); err != nil {
		return nil, err
	}
	name, rest, _ := strings.Cut(target, "/")
	plugin, pluginErr := j.plugin(name)
	_, trackErr := read[control.Track](j.client, path("tracks", name))
	for _, err := range []error{pluginErr, trackErr} {
		if err != nil && !errors.Is(err, control.ErrNotFound) {
			return nil, err
		}
	}
	if reader := (spelling.Owner{IsTrack: trackErr == nil, Port: findPort(plugin.Ports, rest)}).Reader(rest); reader != nil {
		return reader, nil
	}
	return nil, usage.Errorf("the unit of %s is not known; write the number alone", target)
}

// findPort returns the control input that has a name or a number, or nil.
func findPort(ports []control.Port, key string) *spelling.Port {
	key = strings.TrimSpace(key)
	number, notNumber := strconv.Atoi(key)
	for _, port := range ports {
		if !port.Output && (notNumber == nil && port.Number == number || notNumber != nil && strings.EqualFold(port.Name, key)) {
			return &spelling.Port{Name: port.Name, Min: float64(port.Min), Max: float64(port.Max)}
		}
	}
	return nil
}
