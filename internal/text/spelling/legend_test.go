package spelling

import (
	"strings"
	"testing"
)

func TestALegendGivesLabelsAndTheUnit(t *testing.T) {
	modes := Legend{Labels: []Label{{"m", 0}, {"M", 1}, {"Off", 2}, {"12 dB/oct", 3}}}
	for _, c := range []struct {
		legend  Legend
		text    string
		want    float64
		refusal string
	}{
		{modes, "M", 1, ""},
		{modes, " off", 2, ""},
		{modes, "12 db/oct", 3, ""},
		{modes, "7", 7, ""},
		{modes, "saw", 0, `one of "m", "M", "Off", "12 dB/oct", not "saw"`},
		{Legend{Labels: make([]Label, 128)}, "saw", 0, "and 112 more"},
		{Legend{Unit: "s"}, "250 ms", 0.25, ""},
		{Legend{Unit: "G"}, "-20 dB", 0.1, ""},
		{Legend{Unit: "rpm"}, "40 RPM", 40, ""},
		{Legend{Unit: "s"}, "3 Hz", 0, "write it in s"},
		{Legend{}, "2 s", 2000, ""},
	} {
		got, err := c.legend.Read(Port{Name: "Delay [ms]"}, c.text)
		if got != c.want || (err == nil) != (c.refusal == "") || err != nil && !strings.Contains(err.Error(), c.refusal) {
			t.Errorf("%q in %q gave %v, %v", c.text, c.legend.Unit, got, err)
		}
	}
}
