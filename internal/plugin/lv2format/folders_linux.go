package lv2format

import (
	"os"
	"path/filepath"
	"strings"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/lv2format/lilv"
)

const (
	kindLV2      = "lv2"
	manifestName = "manifest.ttl"
)

// Available says why no LV2 plugin can be used, or returns nil.
func (*Format) Available() error { return lilv.Available() }

// Folders implements plugin.Scanner.
func (*Format) Folders() []plugin.Folder { return plugin.SearchPath(kindLV2) }

// IsLibrary takes a folder of any name if it has a manifest, and one named as a bundle even if not, so that this is reported.
func (f *Format) IsLibrary(path string) bool {
	if filepath.Ext(path) == ".lv2" {
		return true
	}
	_, err := os.Stat(f.Manifest(path))
	return err == nil
}

// Manifest returns the path of the file that says what a bundle holds.
func (*Format) Manifest(bundle string) string { return filepath.Join(bundle, manifestName) }

// MayName is false only if a bundle's manifest does not have a URI, whole or after a prefix.
// It looks at the text alone, since to read a bundle can take seconds.
func (f *Format) MayName(bundle, uri string) bool {
	data, err := os.ReadFile(f.Manifest(bundle))
	if err != nil {
		return false
	}
	text := string(data)
	// A base or an escape can spell a URI in any way.
	if strings.Contains(text, `\`) || strings.Contains(text, "@base") || strings.Contains(text, "BASE") {
		return true
	}
	for piece := range strings.SplitSeq(text, "<") {
		start, _, closed := strings.Cut(piece, ">")
		rest, fits := strings.CutPrefix(uri, start)
		if closed && fits && start != "" && (rest == "" || strings.Contains(text, ":"+rest)) {
			return true
		}
	}
	return false
}

// GUIs has none to give: a plugin's own LV2 window is never opened.
func (*Format) GUIs(string, []string) [][]string { return nil }
