package plugin

// Preset is a sound that is kept in a file. It is a program of a plugin that UsesPresets.
type Preset struct {
	Name   string
	Plugin string // the Label of the one that it is for
	// Library holds it, and URI tells it from the others there.
	Library, URI string
	Values       []PresetValue
	// HasState is set if it holds more than Values, which takes Instance.RestoreState.
	HasState bool
}

// PresetValue is a control's value in a Preset.
type PresetValue struct {
	Symbol string
	Value  float32
}

// presetsPerBank is as many as one program change can choose from.
const presetsPerBank = 128

// PresetPrograms numbers presets in their order.
func PresetPrograms(presets []Preset) (programs []Program) {
	for index, preset := range presets {
		programs = append(programs, Program{Bank: index / presetsPerBank, Number: index % presetsPerBank, Name: preset.Name})
	}
	return programs
}

// PresetIndex undoes that numbering, for so many presets.
func PresetIndex(bank, number, count int) (index int, exists bool) {
	index = bank*presetsPerBank + number
	return index, bank >= 0 && number >= 0 && number < presetsPerBank && index < count
}
