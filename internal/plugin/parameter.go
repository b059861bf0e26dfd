package plugin

import (
	"slices"
	"strings"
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

// Key returns the shortest configure key that names it, and no other of all.
func (p Parameter) Key(all []Parameter) string {
	if short := LastPart(p.URI); len(FindParameters(all, short)) == 1 {
		return short
	}
	return p.URI
}
