package session

import (
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"gopkg.in/yaml.v3"
)

func compileSchema(t *testing.T) *jsonschema.Schema {
	schema, err := jsonschema.NewCompiler().Compile("../configs/session.schema.json")
	if err != nil {
		t.Fatal(err)
	}
	return schema
}

func validate(t *testing.T, schema *jsonschema.Schema, text string) error {
	var document any
	if err := yaml.Unmarshal([]byte(text), &document); err != nil {
		t.Fatal(err)
	}
	return schema.Validate(document)
}

func TestExamplesFitTheSchemaAndTheParser(t *testing.T) {
	schema := compileSchema(t)
	paths, _ := filepath.Glob("../configs/*.yaml")
	for _, path := range append(paths, "testdata/v1.yaml") {
		if strings.HasSuffix(path, ".state.yaml") {
			continue
		}
		if err := validate(t, schema, readFile(t, path)); err != nil {
			t.Errorf("%s: %v", path, err)
		}
		if _, err := Load(path, nil); err != nil {
			t.Error(err)
		}
	}
	manual := regexp.MustCompile("(?s)```yaml\n(version.*?)```").FindStringSubmatch(readFile(t, "../docs/session.md"))
	mustParse(t, manual[1])
	if validate(t, schema, manual[1]) != nil {
		t.Error("the manual's example does not fit the schema")
	}
}

func TestTheSchemaTakesTheSpellingsOfCtl(t *testing.T) {
	text := `audio: {rate: 48k, period: 256 frames}
tracks:
- name: a
  input: 1,2
  sends: b=-12
  midi: {channel: "1,2", keys: C2 to C6, velocity: "1,64", transpose: -1 octave}
  plugins: [{plugin: p, program: "0:3", controls: {"Delay [ms]": 0.4 s, "Feedback [%]": 30%}}]
- {name: b, input: none, sends: none}
mappings: [{cc: 7, to: a/gain, range: -30 to 0}]`
	mustParse(t, text)
	if err := validate(t, compileSchema(t), text); err != nil {
		t.Error(err)
	}
}

func TestTheSchemaRefusesWhatTheParserDoes(t *testing.T) {
	schema := compileSchema(t)
	for _, text := range []string{
		"name: a", "tracks: [{gian: 1}]", "tracks: [{gain: 61}]", "tracks: [{gain: loud}]", "tracks: [{midi: {channel: 17}}]",
		"tracks: [{plugins: [{id: a}]}]", "tracks: []\nmappings: [{cc: 1, note: 2, to: a}]", "tracks: []\naudio: {channels: 65}",
	} {
		_ = problemsOf(t, text) // it fails the test if there is none
		if validate(t, schema, text) == nil {
			t.Errorf("the schema takes %q", text)
		}
	}
}

// TestTheSchemaHasTheParsersKeys puts a stray key into each object of the
// schema, and compares the keys that the parser then offers.
func TestTheSchemaHasTheParsersKeys(t *testing.T) {
	manual := readFile(t, "../docs/session.md")
	objects := 0
	var walk func(s *jsonschema.Schema, around string)
	walk = func(s *jsonschema.Schema, around string) {
		inside := func(text string) string { return strings.Replace(around, "@", text, 1) }
		for _, other := range append([]*jsonschema.Schema{s.Ref}, s.AnyOf...) {
			if other != nil {
				walk(other, around)
			}
		}
		if s.Items2020 != nil {
			walk(s.Items2020, inside("[@]"))
		}
		if values, ok := s.AdditionalProperties.(*jsonschema.Schema); ok {
			walk(values, inside("{a: @}"))
		}
		if len(s.Properties) == 0 {
			return
		}
		objects++
		keys := slices.Sorted(maps.Keys(s.Properties))
		if got := problemsOf(t, inside("{zzzzzz: 1}")).Error() + "\n"; !strings.Contains(got, "use one of "+strings.Join(keys, ", ")+"\n") {
			t.Errorf("at %s the schema has %v, and the parser says:\n%s", around, keys, got)
		}
		for key, property := range s.Properties {
			walk(property, inside("{"+key+": @}"))
			if !strings.Contains(manual, "`"+key+"`") {
				t.Errorf("the manual lacks %s", key)
			}
		}
	}
	walk(compileSchema(t), "@")
	if objects < 15 {
		t.Errorf("found only %d objects in the schema", objects)
	}
}
