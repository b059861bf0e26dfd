package catalog

import (
	"encoding/binary"
	"math"

	"dssihost/internal/plugin"
)

// packedDescription is what a child tells of one plugin, and what the cache keeps.
type packedDescription struct {
	Description plugin.Description // without its ports
	// Ports are packed by hand: there are tens of thousands, and gob would
	// spend most of a start on them. Names holds their names end to end.
	Ports   []byte
	Names   string
	Legends map[int]*plugin.Legend // by port
}

// A port's record is five 32-bit words: kind, role, start and switches a byte
// each; the bounds and the default; and the name's length.
const portRecord = 5 * 4

func switchesOf(port *plugin.Port) [7]*bool {
	return [...]*bool{&port.Output, &port.BoundedBelow, &port.BoundedAbove, &port.PerRate, &port.Logarithmic, &port.Integer, &port.Toggled}
}

func pack(description plugin.Description) packedDescription {
	d := packedDescription{Description: description}
	d.Description.Ports = nil
	var names []byte
	for number, port := range description.Ports {
		var switches byte
		for bit, on := range switchesOf(&port) {
			if *on {
				switches |= 1 << bit
			}
		}
		d.Ports = append(d.Ports, byte(port.Kind), byte(port.Role), byte(port.Start), switches)
		for _, word := range []uint32{math.Float32bits(port.Lower), math.Float32bits(port.Upper), math.Float32bits(port.StartAt), uint32(len(port.Name))} {
			d.Ports = binary.LittleEndian.AppendUint32(d.Ports, word)
		}
		names = append(names, port.Name...)
		if port.Legend != nil {
			if d.Legends == nil {
				d.Legends = map[int]*plugin.Legend{}
			}
			d.Legends[number] = port.Legend
		}
	}
	d.Names = string(names)
	return d
}

func (d packedDescription) unpack() plugin.Description {
	whole, names := d.Description, d.Names
	whole.Ports = make([]plugin.Port, len(d.Ports)/portRecord)
	for number := range whole.Ports {
		port, record := &whole.Ports[number], d.Ports[number*portRecord:]
		word := func(n int) uint32 { return binary.LittleEndian.Uint32(record[4*n:]) }
		port.Kind, port.Role, port.Start = min(plugin.PortKind(record[0]), plugin.Events), plugin.Role(record[1]), plugin.Start(record[2])
		for bit, on := range switchesOf(port) {
			*on = record[3]>>bit&1 == 1
		}
		port.Lower, port.Upper, port.StartAt = math.Float32frombits(word(1)), math.Float32frombits(word(2)), math.Float32frombits(word(3))
		size := min(int(word(4)), len(names))
		port.Name, port.Legend, names = names[:size], d.Legends[number], names[size:]
	}
	return whole
}
