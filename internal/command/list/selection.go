package list

import (
	"fmt"
	"log/slog"
	"slices"
	"strings"

	"dssihost/internal/plugin/catalog"
	"dssihost/internal/text/usage"
)

const lv2 = "lv2"

var kinds = []string{"dssi", "ladspa", lv2}

// selection is what `list` is asked for.
type selection struct {
	words                []string
	kind                 string // empty for all
	instruments, effects bool
}

func (s selection) check() error {
	if s.kind != "" && !slices.Contains(kinds, s.kind) {
		return usage.Errorf("--format is %q; it must be one of %s", s.kind, strings.Join(kinds, ", "))
	}
	if s.instruments && s.effects {
		return usage.Errorf("give --instruments or --effects, or neither for both")
	}
	return nil
}

// read returns the formats that are asked for. LV2 that cannot be read is an error only if nothing else is.
func (s selection) read(plugins *catalog.Catalog) (catalog.Listing, error) {
	if s.kind == lv2 {
		if err := plugins.CheckLV2(); err != nil {
			return catalog.Listing{}, err
		}
		return plugins.Bundles()
	}
	libraries := plugins.Libraries()
	if s.kind != "" {
		return libraries, nil
	}
	bundles, err := plugins.Bundles()
	if err != nil {
		slog.Warn(err.Error())
	}
	return catalog.Listing{Entries: slices.Concat(libraries.Entries, bundles.Entries), Skipped: slices.Concat(libraries.Skipped, bundles.Skipped)}, nil
}

// search returns the plugins that fit, and logs what the user might miss among them.
func (s selection) search(installed catalog.Listing) []summary {
	for _, skipped := range installed.Skipped {
		if holdsAll(s.words, skipped.Path) {
			slog.Warn(fmt.Sprintf("Skipped %s: %s.", skipped.Path, skipped.Reason))
		}
	}
	found := []summary{}
	for _, entry := range installed.Entries {
		if s.fits(entry) {
			found = append(found, summarize(entry))
		}
	}
	switch total := len(installed.Entries); {
	case total == 0 && s.kind != "":
		slog.Warn("No " + strings.ToUpper(s.kind) + " plugin is installed; `dssihost doctor` shows where they were looked for.")
	case total == 0:
		slog.Warn("No plugin is installed; `dssihost doctor` shows where they were looked for.")
	case len(found) == 0:
		slog.Warn(fmt.Sprintf("None of the %d installed plugins matches %q.", total, s))
	}
	return found
}

func (s selection) fits(entry *catalog.Entry) bool {
	if s.kind != "" && entry.Kind != s.kind || s.instruments && !entry.Instrument || s.effects && entry.Instrument {
		return false
	}
	role := "effect"
	if entry.Instrument {
		role = "instrument synth"
	}
	return holdsAll(s.words, entry.Ref(), entry.File, entry.Name, entry.Maker, entry.Kind, entry.Class, role)
}

// String gives it as it was typed.
func (s selection) String() string {
	typed := slices.Clone(s.words)
	if s.instruments {
		typed = append(typed, "--instruments")
	}
	if s.effects {
		typed = append(typed, "--effects")
	}
	if s.kind != "" {
		typed = append(typed, "--format", s.kind)
	}
	return strings.Join(typed, " ")
}

func holdsAll(words []string, texts ...string) bool {
	if len(words) == 0 {
		return true
	}
	text := strings.ToLower(strings.Join(texts, "\n"))
	return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, strings.ToLower(word)) })
}
