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

// targetValue reads a value in its target's own unit, or a label. It asks the daemon for those, unless the text is a bare number.
func (j job) targetValue(target, text string) (float64, error) {
	if bare, err := finite(strconv.ParseFloat(text, 64)); err == nil {
		return bare, nil
	}
	typed, notValue := spelling.ReadValue(text)
	if !math.IsInf(typed.Value, -1) {
		_, notValue = finite(typed.Value, notValue)
	}
	if _, noDaemon := j.daemon(); noDaemon != nil && notValue != nil {
		return 0, usage.Errorf("%s %v, unless that is a label; but %v", target, notValue, noDaemon)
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
	if reader := control.ValueReader(plugin, trackErr == nil, rest); reader != nil {
		return reader, nil
	}
	return nil, usage.Errorf("the unit of %s is not known; write the number alone", target)
}
