package engine

import "dssihost/internal/media/midi"

const (
	maxSevenBits    = 127
	maxFourteenBits = 16383
)

// wideValue is a 14-bit value that comes as two controllers.
type wideValue uint16

// setMSB clears the low half, as MIDI says, but lets a sender of this half alone reach the top.
func (v *wideValue) setMSB(value byte) {
	*v = wideValue(value) << 7
	if value == maxSevenBits {
		*v = maxFourteenBits
	}
}

func (v *wideValue) setLSB(value byte) { *v = *v&^0x7f | wideValue(value) }

func (v *wideValue) unit() float64 { return float64(*v) / maxFourteenBits }

// nrpnRole is a controller's part in an NRPN.
type nrpnRole uint8

const (
	nrpnOther nrpnRole = iota
	nrpnSelect
	nrpnData
	nrpnStep // increment or decrement
)

// nrpnDecoder follows the NRPNs of one channel.
type nrpnDecoder struct {
	number   uint16
	value    wideValue
	selected bool // data entry is for an NRPN, not an RPN
}

func (d *nrpnDecoder) feed(controller, value byte) nrpnRole {
	switch {
	case controller == midi.NRPNMSB:
		d.number, d.selected = uint16(value)<<7|d.number&0x7f, true
		return nrpnSelect
	case controller == midi.NRPNLSB:
		d.number, d.selected = d.number&^0x7f|uint16(value), true
		return nrpnSelect
	case controller == midi.RPNMSB, controller == midi.RPNLSB:
		d.selected = false
	case controller == midi.DataMSB && d.selected:
		d.value.setMSB(value)
		return nrpnData
	case controller == midi.DataLSB && d.selected:
		d.value.setLSB(value)
		return nrpnData
	case (controller == midi.DataIncrement || controller == midi.DataDecrement) && d.selected:
		return nrpnStep
	}
	return nrpnOther
}
