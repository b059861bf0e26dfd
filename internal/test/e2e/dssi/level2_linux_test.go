package dssi

import (
	"testing"

	"dssihost/internal/test/testrig"
)

func TestCheckAndInfoStartAPluginThatNeedsTheHostDescriptor(t *testing.T) {
	t.Parallel()
	for _, args := range [][]string{
		{"check", testrig.ProbeSession(t, `tracks: [{plugins: ["$level2:arp"]}]`)},
		{"info", testrig.Plugin(t, "level2") + ":arp"},
	} {
		if result := testrig.Run(t, args...); result.Code != 0 || result.Stderr != "" {
			t.Errorf("%s: exit %d, %s", args[0], result.Code, result.Stderr)
		}
	}
}
