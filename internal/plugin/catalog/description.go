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
	// spend most of a start on them. Words holds 32-bit numbers, and Texts their names end to end.
	Words []byte
	Texts string
}

func switchesOf(port *plugin.Port, legend *plugin.Legend) [10]*bool {
	return [...]*bool{
		&port.Output, &port.CV, &port.BoundedBelow, &port.BoundedAbove, &port.PerRate, &port.Logarithmic, &port.Integer, &port.Toggled,
		&legend.Enumeration, &legend.Hidden,
	}
}

// A port's first word has its kind, role and start in four bits each, this bit, and then its switches.
const (
	hasLegend   = 1 << 12
	firstSwitch = 13
)

func pack(description plugin.Description) packedDescription {
	var words, texts []byte
	word := func(n uint32) { words = binary.LittleEndian.AppendUint32(words, n) }
	number := func(x float32) { word(math.Float32bits(x)) }
	text := func(s string) {
		word(uint32(len(s)))
		texts = append(texts, s...)
	}
	word(uint32(len(description.Ports)))
	for _, port := range description.Ports {
		first, legend := uint32(port.Kind)|uint32(port.Role)<<4|uint32(port.Start)<<8, plugin.Legend{}
		if port.Legend != nil {
			first, legend = first|hasLegend, *port.Legend
		}
		for bit, on := range switchesOf(&port, &legend) {
			if *on {
				first |= 1 << (firstSwitch + bit)
			}
		}
		word(first)
		number(port.Lower)
		number(port.Upper)
		number(port.StartAt)
		text(port.Name)
		if port.Legend == nil {
			continue
		}
		text(legend.Symbol)
		text(legend.Unit)
		text(legend.Group)
		word(uint32(len(legend.ScalePoints)))
		for _, point := range legend.ScalePoints {
			text(point.Label)
			number(point.Value)
		}
	}
	description.Ports = nil
	return packedDescription{Description: description, Words: words, Texts: string(texts)}
}

// unpack takes its copy of d apart.
func (d packedDescription) unpack() plugin.Description {
	whole := d.Description
	whole.Ports = make([]plugin.Port, d.count())
	for number := range whole.Ports {
		port, first := &whole.Ports[number], d.word()
		port.Kind, port.Role, port.Start = min(plugin.PortKind(first&15), plugin.Events), plugin.Role(first>>4&15), plugin.Start(first>>8&15)
		port.Lower, port.Upper, port.StartAt, port.Name = d.number(), d.number(), d.number(), d.text()
		legend := &plugin.Legend{}
		if first&hasLegend != 0 {
			port.Legend = d.legend()
			legend = port.Legend
		}
		for bit, on := range switchesOf(port, legend) {
			*on = first>>(firstSwitch+bit)&1 == 1
		}
	}
	return whole
}

func (d *packedDescription) legend() *plugin.Legend {
	legend := &plugin.Legend{Symbol: d.text(), Unit: d.text(), Group: d.text()}
	if points := d.count(); points > 0 {
		legend.ScalePoints = make([]plugin.ScalePoint, points)
	}
	for i := range legend.ScalePoints {
		legend.ScalePoints[i] = plugin.ScalePoint{Label: d.text(), Value: d.number()}
	}
	return legend
}

// word is 0 past the end, which only a damaged description reaches.
func (d *packedDescription) word() (n uint32) {
	if len(d.Words) >= 4 {
		n, d.Words = binary.LittleEndian.Uint32(d.Words), d.Words[4:]
	}
	return n
}

func (d *packedDescription) number() float32 { return math.Float32frombits(d.word()) }

func (d *packedDescription) count() int { return min(int(d.word()), len(d.Words)/4) }

func (d *packedDescription) text() (s string) {
	size := min(int(d.word()), len(d.Texts))
	s, d.Texts = d.Texts[:size], d.Texts[size:]
	return s
}
