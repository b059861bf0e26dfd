package control

import (
	"strconv"

	"dssihost/internal/protocol/plan"
)

// ChangeKind says which fields of a Change are set.
type ChangeKind string

// The kinds of Change.
const (
	// ChangeControl: Plugin, Port, Value. ByProgram is set when a program wrote it.
	ChangeControl ChangeKind = "control"
	// ChangeOutput: Plugin, Port, Value of a control output, at most 20 times a second.
	ChangeOutput ChangeKind = "output"
	// ChangeProgram: Plugin, Bank, Number.
	ChangeProgram ChangeKind = "program"
	// ChangeConfigure: Plugin, Key, Text. A GLOBAL: key makes one for each plugin that got it.
	ChangeConfigure ChangeKind = "configure"
	// ChangeMixer: Target, Value; Plugin too for mix and bypass.
	ChangeMixer ChangeKind = "mixer"
	// ChangePlugin: Plugin. Its state, message or list of programs is new.
	ChangePlugin ChangeKind = "plugin"
	// ChangeScene: Text, the scene's name.
	ChangeScene ChangeKind = "scene"
	// ChangeRig: tracks, plugins, routes, scenes or mappings are new. Read Status again.
	ChangeRig ChangeKind = "rig"
	// ChangeStatus: the driver, rate, transport, recording, learning or problems are new.
	ChangeStatus ChangeKind = "status"
)

// Change is one thing that happened, from whatever source.
type Change struct {
	Kind      ChangeKind
	Origin    Origin
	Plugin    string
	Port      int
	Target    string
	Value     float64 // finite: a gain of -Inf is SilentGain
	ByProgram bool
	Bank      int
	Number    int
	Key       string
	Text      string
}

// SilentGain, in dB, and all below it are silence.
const SilentGain = plan.SilentGain

// Widen returns the number that a float32 stands for: 0.1, not 0.10000000149.
func Widen(value float32) float64 {
	var text [32]byte
	wide, _ := strconv.ParseFloat(string(strconv.AppendFloat(text[:0], float64(value), 'g', -1, 32)), 64)
	return wide
}
