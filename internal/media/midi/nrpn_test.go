package midi

import "testing"

// Whatever came before, a whole NRPN is read as sent, and an RPN's data is left alone.
func FuzzNRPNDecoder(f *testing.F) {
	f.Add([]byte{}, uint16(1069), uint16(0))
	f.Add([]byte{99, 127, 6, 127, 101, 0, 38, 5, 96, 0}, uint16(16383), uint16(16256))
	f.Fuzz(func(t *testing.T, earlier []byte, number, value uint16) {
		var d NRPNDecoder
		for ; len(earlier) >= 2; earlier = earlier[2:] {
			d.Feed(earlier[0]&0x7f, earlier[1]&0x7f)
			if d.Value > MaxFourteenBits || d.Number > MaxFourteenBits {
				t.Fatalf("out of range: %+v", d)
			}
		}
		number, value = number&MaxFourteenBits, value&MaxFourteenBits
		d.Feed(NRPNMSB, byte(number>>7))
		d.Feed(NRPNLSB, byte(number&0x7f))
		d.Feed(DataMSB, byte(value>>7))
		if role := d.Feed(DataLSB, byte(value&0x7f)); role != NRPNData || d.Number != number || uint16(d.Value) != value {
			t.Fatalf("NRPN %d = %d was read as %+v", number, value, d)
		}
		d.Feed(RPNLSB, 0)
		if d.Feed(DataMSB, 2) != NRPNOther {
			t.Fatal("an RPN's data was taken for the NRPN's")
		}
	})
}
