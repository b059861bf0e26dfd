package gm

import (
	"encoding/hex"
	"testing"

	"dssihost/internal/media/midi"
	"dssihost/internal/protocol/wire"
)

const (
	gmOn      = "f07e7f0901f7"
	gm2On     = "f07e7f0903f7"
	gsReset   = "f04110421240007f0041f7"
	xgOn      = "f043104c00007e00f7"
	drumsOn11 = "f041104212401a15020ff7"
	drumsOn1  = "f0411042124011150218f7"
	noDrums   = "f041104212401015001bf7"
)

func TestTheBankThatEachStandardMeans(t *testing.T) {
	for name, c := range map[string]struct {
		sysEx              []string
		channel, high, low byte
		want               int32
	}{
		"a GS variation, with no reset": {nil, 0, 8, 2, 8},
		"bank 0 on channel 10":          {nil, 9, 0, 0, KitBank},
		"GM has no banks":               {[]string{gmOn}, 0, 8, 8, 0},
		"a GM2 instrument":              {[]string{gm2On}, 0, 121, 1, 0},
		"a GM2 kit":                     {[]string{gm2On}, 9, 120, 0, KitBank},
		"GS after GM":                   {[]string{gmOn, gsReset}, 0, 8, 0, 8},
		"a GS rhythm part":              {[]string{gsReset, drumsOn11}, 10, 0, 0, KitBank},
		"the first block but one":       {[]string{drumsOn1}, 0, 0, 0, KitBank},
		"channel 10 made melodic":       {[]string{noDrums}, 9, 8, 0, 8},
		"a reset undoes that":           {[]string{noDrums, gsReset}, 9, 8, 0, KitBank},
		"an XG variation":               {[]string{xgOn}, 0, 0, 8, 8},
		"an XG kit on any channel":      {[]string{xgOn}, 3, 127, 0, KitBank},
	} {
		var m Module
		for _, text := range c.sysEx {
			bytes, _ := hex.DecodeString(text)
			if _, understood := m.Obey(bytes); !understood {
				t.Errorf("%s: %s is not understood", name, text)
			}
		}
		m.SelectBank(c.channel, midi.BankMSB, c.high)
		m.SelectBank(c.channel, midi.BankLSB, c.low)
		if got := m.Bank(c.channel); got != c.want {
			t.Errorf("%s: bank %d, want %d", name, got, c.want)
		}
	}
}

func TestOtherSysExIsLeftToThePlugin(t *testing.T) {
	for _, text := range []string{"f0f7", "f07e7f0902f7", "f07e7f0801" + gmOn[2:], "f0411042124011f7", "f043104c080007f7"} {
		bytes, _ := hex.DecodeString(text)
		if _, understood := new(Module).Obey(bytes); understood {
			t.Errorf("%s is taken", text)
		}
	}
}

func TestASysExMakesNoGarbage(t *testing.T) {
	m, bytes := new(Module), []byte("\xf0\x41\x10\x42\x12\x40\x1a\x15\x02\x0f\xf7")
	if allocations := testing.AllocsPerRun(10, func() { m.Obey(bytes) }); allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestWhatStandsInForAProgramThatTheFontLacks(t *testing.T) {
	program := func(bank, number int32) wire.Program { return wire.Program{Bank: bank, Number: number} }
	var font Font
	for _, p := range []wire.Program{program(0, 0), program(0, 4), program(8, 4), program(KitBank, 0), program(9999, 0)} {
		font.Add(p)
	}
	for wanted, want := range map[wire.Program]wire.Program{
		program(8, 4): program(8, 4), program(7, 4): program(0, 4), program(8, 5): program(0, 0), program(KitBank, 4): program(KitBank, 0),
	} {
		if got := font.Nearest(wanted, true); got != want {
			t.Errorf("%v stands in for %v, want %v", got, wanted, want)
		}
	}
	if got := font.Nearest(program(0, 5), false); got != program(0, 5) {
		t.Errorf("%v stands in unasked", got)
	}
}

// Whatever SysEx comes, a reset afterwards leaves a module as new.
func FuzzObey(f *testing.F) {
	reset, _ := hex.DecodeString(gsReset)
	for _, text := range []string{gmOn, xgOn, drumsOn11, noDrums} {
		bytes, _ := hex.DecodeString(text)
		f.Add(bytes)
	}
	f.Fuzz(func(t *testing.T, sysEx []byte) {
		var m Module
		if effect, understood := m.Obey(sysEx); !understood && (effect != Effect{} || m != Module{}) {
			t.Fatalf("it was not understood, and has left %+v and %+v", effect, m)
		}
		m.Obey(reset)
		if m != (Module{}) {
			t.Fatalf("a reset has left %+v", m)
		}
	})
}
