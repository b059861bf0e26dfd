package lv2format

// Finding and reading a saved sound, through lilv.

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"dssihost/internal/plugin"
	"dssihost/internal/plugin/lv2format/atom"
	"dssihost/internal/plugin/lv2format/lilv"
	"dssihost/internal/plugin/lv2format/state"
)

const maxStateFile = 64 << 20

// findState returns a state for a plugin, and the folder that its paths start in.
func findState(w *lilv.World, from plugin.Source, pluginURI string) (found lilv.State, folder string, err error) {
	folder, name := from.Path, from.Path
	switch from.Kind {
	case plugin.FromSnapshot:
		name = filepath.Join(from.Path, plugin.StateFileName)
		err = checkTurtle(name, from.Detail)
		found = w.StateInText(fmt.Sprintf("@base <file://%s> .\n%s", state.AppendEscaped(nil, []byte(name)), from.Detail), uridMap())
	case plugin.FromPreset:
		w.LoadBundle(from.Path)
		found = presetState(w, w.URI(from.Detail))
	default:
		found, folder, err = stateAt(w, from.Path, pluginURI)
	}
	switch {
	case err != nil:
		return 0, "", err
	case found == 0 || found.PluginURI() == "":
		return 0, "", fmt.Errorf("%s is damaged, or holds no saved LV2 sound", name)
	case from.Kind != plugin.FromPreset && found.PluginURI() != pluginURI:
		return 0, "", fmt.Errorf("%s is for another plugin, %s", name, found.PluginURI())
	}
	return found, folder, nil
}

func presetState(w *lilv.World, preset lilv.Node) lilv.State {
	if !w.Describes(preset) {
		return 0
	}
	w.LoadResource(preset)
	return w.StateOf(preset, uridMap())
}

// stateAt takes a preset's file, a folder with a state.ttl, or a bundle with one preset for the plugin.
func stateAt(w *lilv.World, path, pluginURI string) (found lilv.State, folder string, err error) {
	info, err := os.Stat(path)
	inFolder := filepath.Join(path, plugin.StateFileName)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return 0, "", fmt.Errorf("there is no file or folder %s", path)
	case err != nil:
		return 0, "", err
	case !info.IsDir() && (!info.Mode().IsRegular() || info.Size() > maxStateFile):
		return 0, "", fmt.Errorf("%s is no saved LV2 sound; a sample belongs under configure", path)
	case !info.IsDir():
		return w.StateInFile(path, uridMap()), filepath.Dir(path), checkTurtleFile(path)
	case exists(inFolder):
		return w.StateInFile(inFolder, uridMap()), path, checkTurtleFile(inFolder)
	case !exists(filepath.Join(path, manifestName)):
		return 0, "", fmt.Errorf("%s has neither a %s nor a %s", path, plugin.StateFileName, manifestName)
	}
	w.LoadBundle(path)
	presets := w.Subjects(nsLV2+"appliesTo", pluginURI)
	presets = slices.DeleteFunc(presets, func(node lilv.Node) bool { return !slices.Contains(w.Texts(node, rdfType), nsPreset+"Preset") })
	if len(presets) != 1 {
		return 0, "", fmt.Errorf("%s has %d presets for this plugin; name the file of one", path, len(presets))
	}
	for _, file := range w.Objects(presets[0], nsRDFS+"seeAlso") {
		if file.Path() != "" {
			err = errors.Join(err, checkTurtleFile(file.Path()))
		}
	}
	return presetState(w, presets[0]), path, err
}

// checkTurtle is needed because lilv takes what comes before an error for the whole.
func checkTurtle(name, text string) error {
	if !lilv.IsTurtle(strings.TrimPrefix(text, "\ufeff")) {
		return fmt.Errorf("%s is damaged, or is not Turtle", name)
	}
	return nil
}

func checkTurtleFile(path string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	return checkTurtle(path, string(text))
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// readState copies a state's properties, and returns its controls. lilv does not list the keys, but it has mapped each.
func readState(found lilv.State, into *state.Properties) (controls []plugin.PresetValue) {
	if found == 0 {
		return nil
	}
	found.Read(func(lookup lilv.Lookup) {
		for id := range uris.Last() + 1 {
			value, exists := lookup(id)
			if !exists {
				continue
			}
			if key, isOdd := state.OddKey(uris.Unmap(id)); isOdd {
				id = uris.ID(key)
			}
			into.Set(id, value)
		}
	}, func(symbol string, value atom.Value) {
		if number, isNumber := types.Number(value); isNumber && float32(number)-float32(number) == 0 {
			controls = append(controls, plugin.PresetValue{Symbol: symbol, Value: float32(number)})
		}
	})
	return controls
}
