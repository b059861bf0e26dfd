package httpapi

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gopkg.in/yaml.v3"

	"dssihost/internal/control"
)

type schema struct {
	Type       string
	Ref        string `yaml:"$ref"`
	Items      *schema
	OneOf      []schema `yaml:"oneOf"`
	Required   []string
	Properties map[string]schema
}

type document struct {
	Paths      map[string]map[string]yaml.Node
	Components struct{ Schemas map[string]schema }
}

func readOpenAPI(t *testing.T) (spec document) {
	t.Helper()
	if err := yaml.Unmarshal([]byte(openAPI), &spec); err != nil {
		t.Fatal(err)
	}
	return spec
}

func TestOpenAPIListsExactlyTheRoutes(t *testing.T) {
	var served, described []string
	for path, methods := range newService(Backend{Host: struct{ control.Host }{}}).routes() {
		for method := range methods {
			served = append(served, strings.ReplaceAll(path, "...", "")+" "+method)
		}
	}
	for path, item := range readOpenAPI(t).Paths {
		delete(item, "parameters")
		for method := range item {
			described = append(described, path+" "+strings.ToUpper(method))
		}
	}
	slices.Sort(served)
	slices.Sort(described)
	if diff := cmp.Diff(served, described); diff != "" {
		t.Errorf("-served +described:\n%s", diff)
	}
}

func TestOpenAPISchemasMatchTheTypes(t *testing.T) {
	schemas := readOpenAPI(t).Components.Schemas
	unseen := maps.Clone(schemas)
	var compare func(where string, shape reflect.Type, described schema)
	compareStruct := func(shape reflect.Type) {
		described := schemas[shape.Name()]
		delete(unseen, shape.Name())
		fields := jsonFields(shape)
		if len(fields) != len(described.Properties) {
			t.Errorf("%s has %d fields, and its schema %d", shape.Name(), len(fields), len(described.Properties))
		}
		for _, field := range fields {
			if field.required != slices.Contains(described.Required, field.name) {
				t.Errorf("%s.%s: required should be %v", shape.Name(), field.name, field.required)
			}
			compare(shape.Name()+"."+field.name, field.shape, described.Properties[field.name])
		}
	}
	compare = func(where string, shape reflect.Type, described schema) {
		if len(described.OneOf) > 0 {
			described = described.OneOf[0]
		}
		if shape == numberOrText {
			shape = reflect.TypeFor[float64]()
		}
		want := map[reflect.Kind]string{
			reflect.String: "string", reflect.Bool: "boolean", reflect.Int: "integer", reflect.Uint64: "integer",
			reflect.Float32: "number", reflect.Float64: "number", reflect.Slice: "array", reflect.Array: "array", reflect.Map: "object",
		}[shape.Kind()]
		switch {
		case shape.Kind() == reflect.Pointer:
			compare(where, shape.Elem(), described)
		case shape.Kind() == reflect.Struct && described.Ref == "#/components/schemas/"+shape.Name():
			compareStruct(shape)
		case want == "" || described.Type != want:
			t.Errorf("%s is a %v, and described as %q", where, shape, described.Type+described.Ref)
		case want == "array":
			compare(where, shape.Elem(), *described.Items)
		}
	}
	for _, body := range []any{
		control.Status{}, control.Meters{}, Change{}, Health{}, Installed{}, Failure{}, Value{}, NewValue{}, NewTrack{},
		TrackRoute{}, TrackMove{}, NewPlugin{}, PluginMove{}, ProgramChoice{}, Configured{}, Window{}, Isolation{},
		MIDIMessage{}, SceneChoice{}, NewMapping{}, Learning{}, TransportChange{}, Recording{}, NewPreset{}, SavedPreset{},
	} {
		compareStruct(reflect.TypeOf(body))
	}
	for name := range unseen {
		t.Errorf("the schema %s has no type", name)
	}
}
