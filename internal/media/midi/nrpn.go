package midi

// The highest values of a controller.
const (
	MaxSevenBits    = 127
	MaxFourteenBits = 16383
)

// WideValue is a 14-bit value that comes as two controllers.
type WideValue uint16

// SetMSB clears the low half, as MIDI says, but lets a sender of this half alone reach the top.
func (v *WideValue) SetMSB(value byte) {
	*v = WideValue(value) << 7
	if value == MaxSevenBits {
		*v = MaxFourteenBits
	}
}

// SetLSB sets the low half.
func (v *WideValue) SetLSB(value byte) { *v = *v&^0x7f | WideValue(value) }

// NRPNRole is a controller's part in an NRPN.
type NRPNRole uint8

// The roles of a controller.
const (
	NRPNOther NRPNRole = iota
	NRPNSelect
	NRPNData
	NRPNStep // increment or decrement
)

// NRPNDecoder follows the NRPNs of one channel.
type NRPNDecoder struct {
	Number   uint16
	Value    WideValue
	selected bool // data entry is for an NRPN, not an RPN
}

// Feed takes the next controller.
func (d *NRPNDecoder) Feed(controller, value byte) NRPNRole {
	switch {
	case controller == NRPNMSB:
		d.Number, d.selected = uint16(value)<<7|d.Number&0x7f, true
		return NRPNSelect
	case controller == NRPNLSB:
		d.Number, d.selected = d.Number&^0x7f|uint16(value), true
		return NRPNSelect
	case controller == RPNMSB, controller == RPNLSB:
		d.selected = false
	case controller == DataMSB && d.selected:
		d.Value.SetMSB(value)
		return NRPNData
	case controller == DataLSB && d.selected:
		d.Value.SetLSB(value)
		return NRPNData
	case (controller == DataIncrement || controller == DataDecrement) && d.selected:
		return NRPNStep
	}
	return NRPNOther
}
