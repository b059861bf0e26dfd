package httpapi

import (
	"errors"
	"net/http"

	"dssihost/internal/control"
	"dssihost/internal/control/installed"
	"dssihost/internal/plugin"
	"dssihost/session"
)

func (s *service) installed(*http.Request) ([]Installed, error) {
	all := []Installed{}
	for _, entry := range s.Catalog.Entries() {
		one := Installed{
			Plugin: entry.Ref(), Name: entry.Name, Maker: entry.Maker, Kind: entry.Kind, Class: entry.Class,
			Synth: entry.TakesMIDI, Instrument: entry.Instrument,
		}
		one.AudioInputs, one.AudioOutputs = entry.AudioPorts()
		all = append(all, one)
	}
	return all, nil
}

func (s *service) plugin(r *http.Request) (control.Plugin, error) {
	return s.Host.Plugin(r.PathValue("id"))
}

func (s *service) addPlugin(_ *http.Request, in NewPlugin) (control.Plugin, error) {
	added, err := installed.Plugin(s.Catalog, in.Plugin)
	if err != nil {
		return control.Plugin{}, err
	}
	added.ID, added.Isolate = in.ID, in.Isolated
	id, err := s.Host.AddPlugin(in.Track, added, indexOrLast(in.Index))
	if err != nil {
		return control.Plugin{}, err
	}
	return s.Host.Plugin(id)
}

func (s *service) movePlugin(r *http.Request, in PluginMove) error {
	plugin, err := s.plugin(r)
	if err != nil {
		return err
	}
	if in.Track == "" {
		in.Track = plugin.Track
	}
	return s.Host.MovePlugin(plugin.ID, in.Track, indexOrLast(in.Index))
}

func (s *service) selectProgram(r *http.Request, in ProgramChoice) error {
	byName := in.Name != ""
	if byName == (in.Number != nil) || byName && in.Bank != 0 {
		return invalid(`give "name", or "number" with an optional "bank"`)
	}
	program := session.Program{Bank: in.Bank, Name: in.Name}
	override(&program.Number, in.Number)
	return s.Host.SelectProgram(nobody, r.PathValue("id"), program)
}

func (s *service) savePreset(r *http.Request, in NewPreset) (SavedPreset, error) {
	path, err := s.Host.SavePreset(r.PathValue("id"), in.Name)
	return SavedPreset{Path: path}, err
}

func (s *service) configure(r *http.Request, in control.Setting) (Configured, error) {
	// Plugins write files where this key points.
	if in.Key == plugin.FolderKey {
		return Configured{}, refuse(http.StatusForbidden, "%s is always the session's folder", plugin.FolderKey)
	}
	answer, err := s.Host.Configure(nobody, r.PathValue("id"), in.Key, in.Value)
	if err != nil {
		return Configured{}, err
	}
	if len(answer) == 0 && s.Host.Status().Waiting != "" {
		return Configured{}, nil // the key is kept, and no plugin can answer until there is audio
	}
	select {
	case result := <-answer:
		return Configured{Message: result.Message, Failed: result.Verdict != plugin.Taken}, result.Err
	case <-r.Context().Done():
		return Configured{}, errors.New("the daemon stopped before the plugin answered")
	}
}

func (s *service) removeKey(r *http.Request, _ struct{}) error {
	return s.Host.RemoveKey(r.PathValue("id"), r.PathValue("key"))
}

func (s *service) isolate(r *http.Request, in Isolation) error {
	return s.Host.Isolate(r.PathValue("id"), in.Isolated)
}

func (s *service) window(r *http.Request) (Window, error) {
	plugin, err := s.plugin(r)
	return Window{Shown: err == nil && s.shown(plugin.ID)}, err
}

func (s *service) shown(id string) bool { return s.GUIs != nil && s.GUIs.Shown(id) }

func (s *service) showWindow(r *http.Request, in Window) error {
	plugin, err := s.plugin(r)
	if err != nil {
		return err
	}
	if s.GUIs == nil {
		return refuse(http.StatusConflict, "plugins' GUIs talk OSC, and the daemon runs with --osc off")
	}
	return s.GUIs.Show(plugin.ID, in.Shown)
}
