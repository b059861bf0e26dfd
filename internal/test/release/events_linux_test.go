package release

import (
	"encoding/json"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

type event struct{ name, data string }

// events returns the whole events of the stream so far.
func (r *remote) events() (events []event) {
	var name string
	for line := range strings.Lines(r.stream.String()) {
		line, isWhole := strings.CutSuffix(line, "\n")
		switch key, value, _ := strings.Cut(line, ": "); {
		case key == "event":
			name = value
		case key == "data" && isWhole:
			events = append(events, event{name, value})
		}
	}
	return events
}

// changes gives this step's change events as lines such as `control port = 2`.
func (r *remote) changes(t *testing.T) (lines []string) {
	t.Helper()
	for _, e := range r.events()[r.eventsBefore:] {
		if e.name != "change" {
			continue
		}
		var change struct{ Kind string }
		testrig.Must(t, json.Unmarshal([]byte(e.data), &change))
		for _, line := range valueLines(jsonFields(t, e.data)) {
			lines = append(lines, change.Kind+" "+line)
		}
	}
	return lines
}

// eventTypes describes the first event of each name. A change's fields depend on its kind, so scripts check those.
func (r *remote) eventTypes(t *testing.T) (lines []string) {
	t.Helper()
	seen := map[string]bool{"change": true}
	for _, e := range r.events() {
		if !seen[e.name] {
			seen[e.name] = true
			lines = append(lines, typeLines("event "+e.name, jsonFields(t, e.data))...)
		}
	}
	return lines
}
