package panel

import (
	"fmt"
	"io"
	"strings"
	"testing"
)

func TestOnLinuxItSaysWhatItIsFor(t *testing.T) {
	for _, c := range []struct {
		args []string
		says string
	}{
		{[]string{}, "ASIO is for Windows only"},
		{[]string{"hw:0"}, "ASIO is for Windows only"},
		{[]string{"My", "Interface"}, `in quotes, as in "My Interface"`},
	} {
		command := Command()
		command.SetArgs(c.args)
		command.SetOut(io.Discard)
		command.SetErr(io.Discard)
		if err := command.Execute(); !strings.Contains(fmt.Sprint(err), c.says) {
			t.Errorf("%q gave %v", c.args, err)
		}
	}
}
