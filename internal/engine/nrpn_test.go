package engine

import (
	"testing"

	"dssihost/internal/media/midi"
)

// Whatever came before, a whole NRPN is read as sent, and an RPN's data is left alone.
func FuzzNRPNDecoder(f *testing.F) {
	f.Add([]byte{}, uint16(1069), uint16(0))
	f.Add([]byte{99, 127, 6, 127, 101, 0, 38, 5, 96, 0}, uint16(16383), uint16(16256))
	f.Fuzz(func(t *testing.T, earlier []byte, number, value uint16) {
		var d nrpnDecoder
		for ; len(earlier) >= 2; earlier = earlier[2:] {
			if d.feed(earlier[0]&0x7f, earlier[1]&0x7f); d.value.unit() > 1 || d.number > maxFourteenBits {
				t.Fatalf("out of range: %+v", d)
			}
		}
		number, value = number&maxFourteenBits, value&maxFourteenBits
		d.feed(midi.NRPNMSB, byte(number>>7))
		d.feed(midi.NRPNLSB, byte(number&0x7f))
		d.feed(midi.DataMSB, byte(value>>7))
		if role := d.feed(midi.DataLSB, byte(value&0x7f)); role != nrpnData || d.number != number || uint16(d.value) != value {
			t.Fatalf("NRPN %d = %d was read as %+v", number, value, d)
		}
		if d.feed(midi.RPNLSB, 0); d.feed(midi.DataMSB, 2) != nrpnOther {
			t.Fatal("an RPN's data was taken for the NRPN's")
		}
	})
}
