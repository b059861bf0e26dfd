package plugin

import (
	"fmt"
	"slices"
	"strings"

	"dssihost/internal/text/suggest"
)

// Parameter is a setting that is no port, such as a sample's file.
type Parameter struct {
	URI, Label string
	Type       ParameterType
}

// ParameterType is what a Parameter's text is read as.
type ParameterType string

// The types of Parameter.
const (
	PathParameter    ParameterType = "path"
	TextParameter    ParameterType = "text"
	IntegerParameter ParameterType = "integer"
	NumberParameter  ParameterType = "number"
	SwitchParameter  ParameterType = "switch"
)

// LastPart returns what follows the last /, # or : of a URI.
func LastPart(uri string) string {
	uri = strings.TrimRight(uri, "/#")
	return uri[strings.LastIndexAny(uri, "/#:")+1:]
}

// FindParameters returns those that a configure key names: by URI, else by the URI's last part, else by label.
func FindParameters(all []Parameter, key string) []Parameter {
	for _, named := range []func(Parameter) bool{
		func(p Parameter) bool { return p.URI == key },
		func(p Parameter) bool { return LastPart(p.URI) == key },
		func(p Parameter) bool { return strings.EqualFold(p.Label, key) },
		func(p Parameter) bool { return strings.EqualFold(LastPart(p.URI), key) },
	} {
		if found := slices.DeleteFunc(slices.Clone(all), func(p Parameter) bool { return !named(p) }); len(found) > 0 {
			return found
		}
	}
	return nil
}

// ResolveKey returns the URI that a configure key stands for: a parameter's, or its own if it is one.
func ResolveKey(all []Parameter, key string) (uri string, err error) {
	found := FindParameters(all, key)
	switch {
	case len(found) == 1:
		return found[0].URI, nil
	case len(found) > 1:
		return "", fmt.Errorf("%d parameters are named %q; use a URI, such as %s", len(found), key, found[0].URI)
	case absoluteURI().MatchString(key):
		return key, nil
	case len(all) == 0:
		return "", fmt.Errorf("there is no parameter %q; the plugin declares none, so give a key of its state as a whole URI", key)
	}
	var keys []string
	for _, parameter := range all {
		keys = append(keys, parameter.Key(all))
	}
	if near := suggest.Closest(key, keys); near != "" {
		return "", fmt.Errorf("there is no parameter %q; did you mean %q?", key, near)
	}
	return "", fmt.Errorf("there is no parameter %q; the plugin has %s", key, strings.Join(keys[:min(len(keys), keysListed)], ", "))
}

const keysListed = 12

var absoluteURI = pattern(`^[a-z][a-z0-9+.-]*:[^\x00-\x20<>"{}|^\x60\\]+$`)

// Key returns the shortest configure key that names it, and no other of all.
func (p Parameter) Key(all []Parameter) string {
	if short := LastPart(p.URI); len(FindParameters(all, short)) == 1 {
		return short
	}
	return p.URI
}
