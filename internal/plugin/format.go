package plugin

// Format is one way to package plugins. Package formats lists them.
type Format interface {
	// Name tells the format apart in the cache and in requests to an engine.
	Name() string
	Scanner
	// Open loads one plugin of a library. It must copy the names if it keeps
	// them, and make no garbage for a library that it has opened before. Calls for
	// one library come one at a time. [control thread]
	Open(path, label []byte) (Plugin, error)
}

// Scanner finds a format's plugins.
type Scanner interface {
	// Folders returns the search path, whose folders need not exist.
	Folders() []Folder
	// IsLibrary reports whether a path may hold plugins. It reads no file.
	IsLibrary(path string) bool
	// Scan describes a library's plugins. It may run their code, so it is called in a child process.
	Scan(path string) (Contents, error)
	// GUIs returns the programs that are each plugin's own window, best first.
	GUIs(path string, labels []string) [][]string
}

// StateFormat is the Format of plugins that KeepsState or UsesPresets.
type StateFormat interface {
	// WithoutKey takes a configure key's URI out of what StateKeeper.SaveState gave, and reports whether that had it.
	WithoutKey(state []byte, uri string) (rest []byte, had bool)
	// PresetLibrary returns where a user's preset is kept. It need not exist.
	PresetLibrary(of *Description, name string) (string, error)
	// WritePreset takes what StateKeeper.SaveState gave for that library.
	WritePreset(library string, of *Description, name string, state []byte) error
}

// Contents is what a library holds.
type Contents struct {
	Plugins []Description
	// Presets may be for the plugins of other libraries.
	Presets []Preset
}

// Folder is one place on a search path.
type Folder struct {
	Path string
	// Variable names the environment variable that gave it, or is empty for a usual folder.
	Variable string
}
