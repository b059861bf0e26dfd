package yamledit

import "testing"

func TestEqual(t *testing.T) {
	for _, c := range []struct {
		a, b string
		want bool
	}{
		{"named: {a: 1, b: 2}", "named: {B: 2, A: 1}", true},
		{"named: {a: 1, b: 2}", "named: {b: 1, a: 2}", false},
		{"named: {a: 1}", "named: {b: 1}", false},
		{"ordered: {a: 1, b: 2}", "ordered: {b: 2, a: 1}", false},
		{"ordered: {a: 1}", "ordered: {A: 1}", false},
		{"[w, x]", "[x, w]", false},
		{"[w, x]", "[w]", false},
		{"a: 1", "a: '1'", false},
	} {
		if got := valueIn(t, c.a).Equal(valueIn(t, c.b)); got != c.want {
			t.Errorf("%s equals %s: %v, want %v", c.a, c.b, got, c.want)
		}
	}
}
