package doctor

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/catalog"
)

func checkPlugins() []finding {
	plugins, err := catalog.Scan()
	if err != nil {
		return []finding{{"plugins", failure, err.Error(), "mend that, then run doctor again"}}
	}
	inFolder, inKind := map[string]int{}, map[string]int{}
	for _, entry := range plugins.Entries() {
		inFolder[filepath.Dir(entry.Path)]++
		inKind[entry.Kind]++
	}
	var findings []finding
	var searched []string
	for _, folder := range catalog.Folders() {
		searched = append(searched, folder.Path)
		if f, matters := checkFolder(folder, inFolder[folder.Path]); matters {
			findings = append(findings, f)
		}
	}
	for _, skipped := range plugins.Libraries().Skipped {
		findings = append(findings, finding{"library", warning, skipped.Path + ": " + skipped.Reason,
			"reinstall, rebuild or remove it, then run `dssihost list --rescan`; other plugins are not affected"})
	}
	if len(plugins.Entries()) == 0 {
		return append(findings, finding{"plugins", failure, "none in " + strings.Join(searched, ", "), pluginFix})
	}
	return append(findings, finding{"plugins", fine, fmt.Sprintf("%d DSSI and %d LADSPA", inKind["dssi"], inKind["ladspa"]), ""})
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
