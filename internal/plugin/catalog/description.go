package catalog

import (
	"encoding/binary"
	"math"

	"dssihost/dssi"
	"dssihost/ladspa"
)

// description is what a child tells of one plugin, and what the cache keeps.
type description struct {
	Descriptor ladspa.Descriptor // without its ports
	Level      int
	Features   dssi.Features
	// Ports are packed by hand: there are tens of thousands, and gob would
	// spend most of a start on them. Each is a portRecord, and Names holds
	// their names end to end.
	Ports []byte
	Names string
}

// A port's record is five 32-bit words: flags, hints, two bounds and the name's length.
const (
	portRecord = 5 * 4

	flagOutput = 1
	flagAudio  = 2
)

func describe(plugin *dssi.Plugin) description {
	d := description{Descriptor: plugin.Descriptor, Level: plugin.Level, Features: plugin.Features}
	d.Descriptor.Ports = nil
	var names []byte
	for _, port := range plugin.Ports {
		var flags uint32
		if port.Output {
			flags |= flagOutput
		}
		if port.Audio {
			flags |= flagAudio
		}
		for _, word := range []uint32{flags, uint32(port.Hints), math.Float32bits(port.Lower), math.Float32bits(port.Upper), uint32(len(port.Name))} {
			d.Ports = binary.LittleEndian.AppendUint32(d.Ports, word)
		}
		names = append(names, port.Name...)
	}
	d.Names = string(names)
	return d
}

// unpack returns the whole descriptor.
func (d description) unpack() ladspa.Descriptor {
	whole, names := d.Descriptor, d.Names
	whole.Ports = make([]ladspa.Port, len(d.Ports)/portRecord)
	for i := range whole.Ports {
		word := func(n int) uint32 { return binary.LittleEndian.Uint32(d.Ports[i*portRecord+4*n:]) }
		size := min(int(word(4)), len(names))
		whole.Ports[i] = ladspa.Port{
			Name:   names[:size],
			Output: word(0)&flagOutput != 0,
			Audio:  word(0)&flagAudio != 0,
			Hints:  ladspa.Hints(word(1)),
			Lower:  math.Float32frombits(word(2)),
			Upper:  math.Float32frombits(word(3)),
		}
		names = names[size:]
	}
	return whole
}
