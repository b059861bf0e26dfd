package lv2format

// A user's preset is a bundle of its own, as other hosts write it.

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/lv2format/state"
	"dssihost/internal/sys/atomicfile"
)

const maxNameInPath = 48

// PresetLibrary implements plugin.StateFormat. The hash keeps names apart that differ only in what a path leaves out.
func (f *Format) PresetLibrary(of *plugin.Description, name string) (string, error) {
	folder, err := f.presetFolder()
	unsafeRuns := regexp.MustCompile(`[^A-Za-z0-9]+`)
	plain := func(text string) string {
		text = strings.Trim(unsafeRuns.ReplaceAllString(text, "_"), "_")
		return cmp.Or(text[:min(len(text), maxNameInPath)], "preset")
	}
	sum := sha256.Sum256([]byte(of.Label + " " + name))
	return filepath.Join(folder, fmt.Sprintf("%s_%s_%x.lv2", plain(of.Name), plain(name), sum[:4])), err
}

// presetFolder is ~/.lv2, unless LV2_PATH leaves that out. Then it is the first folder there that is not the system's.
func (f *Format) presetFolder() (string, error) {
	var own string
	usual := plugin.ExpandHome("~/.lv2")
	for _, folder := range f.Folders() {
		if folder.Path == usual {
			return usual, nil
		}
		if own == "" && !state.Inside(folder.Path, "/usr") {
			own = folder.Path
		}
	}
	if own == "" {
		return "", fmt.Errorf("LV2_PATH has no folder of yours, so no host would find the preset; add %s to it", usual)
	}
	return own, nil
}

// WritePreset implements plugin.StateFormat. The manifest comes last, so that no host finds half a preset.
func (*Format) WritePreset(bundle string, of *plugin.Description, name string, saved []byte) error {
	if err := os.MkdirAll(bundle, 0o777); err != nil {
		return err
	}
	path := filepath.Join(bundle, plugin.StateFileName)
	if earlier, err := os.ReadFile(path); err == nil {
		if err := atomicfile.Write(path+".bak", earlier); err != nil {
			return err
		}
	}
	label := state.AppendString(nil, name)
	if err := atomicfile.Write(path, fmt.Appendf(nil, "%s<> rdfs:label %s .\n", saved, label)); err != nil {
		return err
	}
	if exists(filepath.Join(bundle, manifestName)) { // its age is the preset's place among the programs
		return nil
	}
	return atomicfile.Write(filepath.Join(bundle, manifestName), fmt.Appendf(nil, "%s<%s> a pset:Preset ;\n\tlv2:appliesTo %s ;\n\trdfs:label %s ;\n\trdfs:seeAlso <%[2]s> .\n",
		state.Prefixes, plugin.StateFileName, state.AppendURI(nil, []byte(of.Label)), label))
}
