package release

import (
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
	"dssihost/osc"
)

// parseMessage reads PATH [TYPES VALUE...], as oscsend does. A blob is in hexadecimal.
func parseMessage(t *testing.T, text string) osc.Message {
	t.Helper()
	path, rest, _ := strings.Cut(text, " ")
	tags, rest, _ := strings.Cut(rest, " ")
	message := osc.NewMessage(path)
	for _, tag := range tags {
		var word string
		if tag != 'T' && tag != 'F' {
			word, rest, _ = strings.Cut(rest, " ")
		}
		message.Args = append(message.Args, parseArgument(t, tag, word))
	}
	return message
}

func parseArgument(t *testing.T, tag rune, word string) osc.Argument {
	t.Helper()
	number := func() float64 {
		value, err := strconv.ParseFloat(word, 64)
		testrig.Must(t, err)
		return value
	}
	data := func() []byte {
		value, err := hex.DecodeString(word)
		testrig.Must(t, err)
		return value
	}
	switch tag {
	case 'i':
		return osc.Int32(number())
	case 'h':
		return osc.Int64(number())
	case 'f':
		return osc.Float32(number())
	case 'd':
		return osc.Float64(number())
	case 's':
		return osc.String(word)
	case 'S':
		return osc.Symbol(word)
	case 'T', 'F':
		return osc.Bool(tag == 'T')
	case 'm':
		return osc.MIDI(data())
	case 'b':
		return osc.Blob(data())
	}
	t.Fatalf("scripts have no OSC type %c", tag)
	return nil
}

func formatMessage(message osc.Message) string {
	text := message.Path + " " + message.Types()
	for _, argument := range message.Args {
		text += fmt.Sprint(" ", argument)
	}
	return text
}
