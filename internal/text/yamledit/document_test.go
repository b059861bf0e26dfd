package yamledit

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gopkg.in/yaml.v3"
)

func mustRead(t *testing.T, file string) *Document {
	t.Helper()
	text, format, err := Decode([]byte(file))
	if err != nil {
		t.Fatal(err)
	}
	var top yaml.Node
	if err := yaml.Unmarshal([]byte(text), &top); err != nil {
		t.Fatalf("%v in:\n%s", err, text)
	}
	return &Document{Text: text, Format: format, Root: top.Content[0]}
}

// valueOf is a small file format. Lists hold things known by their name, or by
// their text. Four keys are special: row, ordered, named and items, whose items
// can move and which stays last. The value "default" is implied.
func valueOf(key string, node *yaml.Node) Value {
	switch node = Resolve(node); {
	case node.Kind == yaml.ScalarNode && node.Tag == "!!str":
		return Text(node.Value)
	case node.Kind == yaml.ScalarNode:
		return Literal(node.Value)
	case key == "row":
		return Row(itemsOf(node, false))
	case node.Kind == yaml.SequenceNode:
		return List(itemsOf(node, key == "items"))
	case key == "ordered":
		return Ordered(entriesOf(node))
	case key == "named":
		return Named(strings.ToLower, entriesOf(node))
	}
	return Record(strings.ToLower, entriesOf(node))
}

func itemsOf(list *yaml.Node, movable bool) (items []Part) {
	for _, node := range list.Content {
		item := Part{Key: node.Value, Value: valueOf("", node), Movable: movable}
		if i, isNamed := item.positions()["name"]; isNamed {
			item.Key = item.parts[i].text
		}
		items = append(items, item)
	}
	return items
}

func entriesOf(mapping *yaml.Node) (entries []Part) {
	for pair := range slices.Chunk(mapping.Content, 2) {
		switch key, node := pair[0].Value, pair[1]; {
		case IsMergeKey(pair[0]):
			entries = append(entries, entriesOf(Resolve(node))...)
		case !isEmpty(node) && !strings.HasPrefix(key, "x-"):
			entries = slices.DeleteFunc(entries, func(merged Part) bool { return merged.Key == key })
			entries = append(entries, Part{Key: key, Value: valueOf(key, node), Implied: node.Value == "default", StaysLast: key == "items"})
		}
	}
	return entries
}

func valueIn(t *testing.T, file string) Value {
	t.Helper()
	return valueOf("", mustRead(t, file).Root)
}

type editCase struct{ file, says, want string }

func runEdits(t *testing.T, respell Respell, cases map[string]editCase) {
	t.Helper()
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			got := mustRead(t, c.file).Edit(valueIn(t, c.file), valueIn(t, c.says), respell)
			if diff := cmp.Diff(c.want, string(got)); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
		})
	}
}

func TestEditKeepsComments(t *testing.T) {
	runEdits(t, nil, map[string]editCase{
		"nothing changes":        {"# top\na:   1 # one\n\nb: [ x,y ]\n", "{a: 1, b: [x, y]}", "# top\na:   1 # one\n\nb: [ x,y ]\n"},
		"in its column":          {"a: 1     # one\nb: 100   # two\n", "{a: 1000, b: 2}", "a: 1000  # one\nb: 2     # two\n"},
		"with no room left":      {"a: 1  # one\n", "a: 10000", "a: 10000 # one\n"},
		"but those of what goes": {"a: 1\n# about b\nb: 2 # two\nc: 3\n", "{a: 1, c: 3}", "a: 1\nc: 3\n"},
		"that stand alone":       {"a: 1\n# loose\n\nb: 2\nc: 3\n", "{a: 1, c: 3}", "a: 1\n# loose\n\nc: 3\n"},
		"about the file":         {"# the file\na: 1\nb: 2\n", "b: 2", "# the file\nb: 2\n"},
		"of an emptied list":     {"a: # things\n  - x\nb: 1\n", "{a: [], b: 1}", "a: [] # things\nb: 1\n"},
		"of a row that is written anew": {
			"row: # keys\n  # first\n  - 1 # low\n  - '#' # high\nb: 1\n", "{row: [3, 4], b: 1}", "row: [3, 4] # keys\n# first\n# low\n# high\nb: 1\n",
		},
		"of a row of lines":        {"row: [1, # low\n  2] # high\n", "row: [3]", "row: [3] # high\n# low\n"},
		"of a row inside brackets": {"a: {row: [1, # low\n  2]}\n", "a: {row: [3]}", "a: {\n    # low\n    row: [3]}\n"},
		"with a comma in them":     {"a: [x # one, two\n  , y]\n", "a: [x]", "a: [x # one, two\n   ]\n"},
		"between brackets":         {"a: [x, # first\n    y]\n", "a: [x]", "a: [x # first\n    ]\n"},
	})
}

func TestEditKeepsTheStyle(t *testing.T) {
	long := strings.Repeat("x", lineWidth)
	runEdits(t, nil, map[string]editCase{
		"a block mapping grows":         {"a:\n    b: 1\n", "a: {b: 1, c: 2}", "a:\n    b: 1\n    c: 2\n"},
		"a flow mapping grows":          {"a: { b: 1 }\n", "a: {b: 1, c: 2}", "a: { b: 1, c: 2 }\n"},
		"a block list grows":            {"a:\n- x\n", "a: [w, x, {name: z}]", "a:\n- w\n- x\n- {name: z}\n"},
		"a flow list of lines grows":    {"a: [\n  w,\n  x\n]\n", "a: [w, x, z]", "a: [\n  w,\n  x,\n  z\n]\n"},
		"an empty list gets lines":      {"a: []\n", "a: [x]", "a:\n  - x\n"},
		"a trailing comma goes":         {"a: [x,]\n", "a: []", "a: []\n"},
		"the key after a dash goes":     {"- a: 1\n  name: x\n", "- name: x", "- name: x\n"},
		"a key with no value gets one":  {"a:\nb: 1\n", "{a: 2, b: 1}", "a: 2\nb: 1\n"},
		"a scalar becomes a mapping":    {"a: x\n", "a: {b: 1}", "a: {b: 1}\n"},
		"a long mapping gets lines":     {"a: x\n", "a: {b: " + long + "}", "a:\n  b: " + long + "\n"},
		"a row is replaced whole":       {"row:\n  - 1\n  - 2\n", "row: [1, 3]", "row: [1, 3]\n"},
		"a key keeps its spelling":      {"Size: 1\n", "size: 2", "Size: 2\n"},
		"a default is not added":        {"a: {b: 1}\n", "{a: {b: 1}, c: {d: default, e: 1}}", "a: {b: 1}\nc: {e: 1}\n"},
		"a default that stands is kept": {"a: 1\n", "a: default", "a: default\n"},
		"a key that is no part is kept": {"x-note: hi\na: 1\n", "a: 2", "x-note: hi\na: 2\n"},
		"a new key goes before last":    {"a: 1\nitems: [x]\n", "{a: 1, b: 2, items: [x], c: 3}", "a: 1\nb: 2\nitems: [x]\nc: 3\n"},
		"but never first":               {"- items: [x]\n  name: z\n", "- {b: 2, items: [x], name: z}", "- items: [x]\n  name: z\n  b: 2\n"},
		"the last line has no end":      {"a: 1", "{a: 1, b: 2}", "a: 1\nb: 2"},
		"the line ends":                 {"a: 1\r\n", "{a: 1, b: 2}", "a: 1\r\nb: 2\r\n"},
	})
}

func TestEditFindsTheEndOfAnyScalar(t *testing.T) {
	runEdits(t, nil, map[string]editCase{
		"single quotes": {"{a: 'it''s, }', b: 1}\n", "{a: x, b: 1}", "{a: x, b: 1}\n"},
		"double quotes": {`{a: "\", }", b: 1}` + "\n", "{a: x, b: 1}", "{a: x, b: 1}\n"},
		"several lines": {"a: one\n  two\nb: 1\n", "{a: x, b: 1}", "a: x\nb: 1\n"},
		"a block":       {"a: |\n  one\n  # two\nb: 1\n", "{a: x, b: 1}", "a: x\nb: 1\n"},
		"a tag":         {"a: !!str 1\n", "a: 2", "a: 2\n"},
		"wide letters":  {"{é: ü, b: 1}\n", "{é: ü, b: 2}", "{é: ü, b: 2}\n"},
		"to be quoted":  {"a: x # c\n", "a: 'p, q: #'", "a: \"p, q: #\" # c\n"},
	})
}

func TestEditMindsAnchorsAndMergeKeys(t *testing.T) {
	const base = "x-base: &b {p: 1, q: 2}\n"
	runEdits(t, nil, map[string]editCase{
		"an anchor stays, and reaches its aliases": {"a: &n 1\nb: *n\n", "{a: 2, b: 1}", "a: &n 2\nb: *n\n"},
		"an alias is replaced":                     {"a: &n 1\nb: *n # same\n", "{a: 1, b: 2}", "a: &n 1\nb: 2 # same\n"},
		"an alias of a mapping":                    {base + "a: *b\n", "a: {p: 1, q: 3}", base + "a: {p: 1, q: 3}\n"},
		"a merged key is overruled":                {base + "a:\n  <<: *b\n", "a: {p: 1, q: 3}", base + "a:\n  <<: *b\n  q: 3\n"},
		"a merged key goes":                        {base + "a:\n  <<: *b\n", "a: {p: 1}", base + "a: {p: 1}\n"},
		"merged keys need an order":                {base + "ordered: {<<: *b}\n", "ordered: {q: 2, p: 1}", base + "ordered: {q: 2, p: 1}\n"},
		"a merged value becomes a default": {
			"x-base: &b {m: {p: 1}}\na: {<<: *b}\n", "a: {m: {p: default}}", "x-base: &b {m: {p: 1}}\na: {<<: *b, m: {p: default}}\n",
		},
	})
}

func TestEditMovesTextWithItsItem(t *testing.T) {
	runEdits(t, nil, map[string]editCase{
		"in a block list": {"a:\n  # one\n  - w # 1\n  # two\n  - x # 2\n", "a: [x, w]", "a:\n  # two\n  - x # 2\n  # one\n  - w # 1\n"},
		"in a flow list":  {"a: ['w', \"x\"]\n", "a: [x, w]", "a: [\"x\", 'w']\n"},
		"ordered keys":    {"ordered:\n  a: 1 # one\n  b: 2\n", "ordered: {b: 2, a: 1}", "ordered:\n  b: 2\n  a: 1 # one\n"},
		"but not names":   {"named: {a: 1, b: 2}\n", "named: {B: 2, A: 3}", "named: {a: 3, b: 2}\n"},
		"to another list, at its indent, and changed": {
			"a:\n  items:\n  - w\n  # mine\n  - name: x\n    size: 1 # big\nb:\n  items:\n      - z\n",
			"{a: {items: [w]}, b: {items: [z, {name: x, size: 2}]}}",
			"a:\n  items:\n  - w\nb:\n  items:\n      - z\n      # mine\n      - name: x\n        size: 2 # big\n",
		},
		"only if it is movable": {"a:\n- w\n- x # mine\nb:\n- z\n", "{a: [w], b: [z, x]}", "a:\n- w\nb:\n- z\n- x\n"},
	})
}

func TestEditRespellsOnlyLiteralsOverUnquotedScalars(t *testing.T) {
	keepUnit := func(old, _, literal string) string { return literal + strings.TrimLeft(old, "0123456789") }
	runEdits(t, keepUnit, map[string]editCase{
		"a literal": {"a: 1 cm\n", "a: 20", "a: 20 cm\n"},
		"a text":    {"a: 1 cm\n", "a: wide", "a: wide\n"},
		"quoted":    {"a: '1 cm'\n", "a: 20", "a: 20\n"},
	})
}

func TestWithoutAliases(t *testing.T) {
	for file, want := range map[string]string{
		"a: &n 1\nb: *n # same\n":                 "a: &n 1\nb: 1 # same\n",
		"a: &n\n  p: [1, 'x, z']\nb: {<<: *n}\n":  "a: &n\n  p: [1, 'x, z']\nb: {<<: {p: [1, \"x, z\"]}}\n",
		"a: &n '1'\nb: &m [*n]\nc: *m\n":          "a: &n '1'\nb: &m [\"1\"]\nc: [\"1\"]\n",
		"a: &n !!binary |\n  /w\n  ==\nb: [*n]\n": "a: &n !!binary |\n  /w\n  ==\nb: [!!binary /w==]\n",
	} {
		if got := string(mustRead(t, file).WithoutAliases()); got != want {
			t.Errorf("%q became %q, want %q", file, got, want)
		}
	}
}
