package doctor

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/catalog"
)

func checkPlugins() []finding {
	plugins, err := catalog.Scan()
	if err != nil {
		return []finding{{"plugins", failure, err.Error(), "mend that, then run doctor again"}}
	}
	libraries := plugins.Libraries()
	bundles, err := plugins.Bundles()
	findings, entries := checkLV2(plugins.CheckLV2(), err), slices.Concat(libraries.Entries, bundles.Entries)
	inFolder, inKind := map[string]int{}, map[string]int{}
	for _, entry := range entries {
		inFolder[filepath.Dir(entry.Path)]++
		inKind[entry.Kind]++
	}
	var searched []string
	for _, folder := range catalog.Folders() {
		searched = append(searched, folder.Path)
		if f, matters := checkFolder(folder, inFolder[folder.Path]); matters {
			findings = append(findings, f)
		}
	}
	for _, skipped := range slices.Concat(libraries.Skipped, bundles.Skipped) {
		findings = append(findings, finding{"library", warning, skipped.Path + ": " + skipped.Reason,
			"reinstall, rebuild or remove it, then run `dssihost list --rescan`; other plugins are not affected"})
	}
	if len(entries) == 0 {
		return append(findings, finding{"plugins", failure, "none in " + strings.Join(searched, ", "), pluginFix})
	}
	count := fmt.Sprintf("%d DSSI and %d LADSPA", inKind["dssi"], inKind["ladspa"])
	if len(bundles.Entries) > 0 {
		count = fmt.Sprintf("%d LV2, %s", len(bundles.Entries), count)
	}
	return append(findings, finding{"plugins", fine, count, ""})
}

func checkLV2(unavailable, unread error) []finding {
	switch {
	case errors.Is(unavailable, catalog.ErrNoLV2):
		return nil
	case unavailable != nil:
		return []finding{{"LV2", warning, unavailable.Error(), "install the package liblilv-0-0; DSSI and LADSPA plugins work without it"}}
	case unread != nil:
		return []finding{{"LV2", warning, unread.Error(), "mend that, then run doctor again"}}
	}
	return []finding{{"LV2", fine, "lilv is installed", ""}}
}

// checkFolder passes over a usual folder that this machine does not have.
func checkFolder(folder plugin.Folder, plugins int) (f finding, matters bool) {
	const check = "plugin folder"
	_, err := os.ReadDir(folder.Path)
	switch {
	case err == nil:
		return finding{check, fine, fmt.Sprintf("%s gives %d", folder.Path, plugins), ""}, true
	case errors.Is(err, fs.ErrPermission):
		return finding{check, warning, err.Error(), "let this user read the folder"}, true
	}
	return finding{check, warning, fmt.Sprintf("%s names %s, which is no folder", folder.Variable, folder.Path),
		"correct " + folder.Variable + ", or unset it to search the usual folders"}, folder.Variable != ""
}
