package abi

import (
	"reflect"
	"testing"

	"dssihost/internal/test/testrig"
)

func TestLayoutsMatchTheCHeaders(t *testing.T) {
	testrig.CheckLayouts(t, []string{"ladspa.h", "dssi.h", "level2.h"},
		testrig.Layout{Go: reflect.TypeFor[LADSPADescriptor](), C: "LADSPA_Descriptor", Fields: `
			UniqueID Label Properties Name Maker Copyright PortCount PortDescriptors PortNames PortRangeHints
			ImplementationData instantiate connect_port activate run run_adding set_run_adding_gain deactivate cleanup`},
		testrig.Layout{Go: reflect.TypeFor[RangeHint](), C: "LADSPA_PortRangeHint", Fields: "HintDescriptor LowerBound UpperBound"},
		testrig.Layout{Go: reflect.TypeFor[DSSIDescriptor](), C: "DSSI_Descriptor", Fields: `
			DSSI_API_Version LADSPA_Plugin configure get_program select_program get_midi_controller_for_port
			run_synth run_synth_adding run_multiple_synths run_multiple_synths_adding`},
		testrig.Layout{Go: reflect.TypeFor[Program](), C: "DSSI_Program_Descriptor", Fields: "Bank Program Name"},
		testrig.Layout{Go: reflect.TypeFor[DSSIDescriptor2](), C: "Descriptor2", Fields: "level1 receive_host_descriptor"},
		testrig.Layout{Go: reflect.TypeFor[TransportInfo](), C: "TransportInfo", Fields: `
			valid state beats_per_minute bar beat tick bar_start_tick beats_per_bar ticks_per_beat current_time next_time`},
	)
}

func TestTextReadsUTF8AndLatin1(t *testing.T) {
	for _, raw := range []string{"Café", "Caf\xe9", " Café\n"} {
		if got := Text([]byte(raw)); got != "Café" {
			t.Errorf("Text(%q) = %q", raw, got)
		}
	}
}
