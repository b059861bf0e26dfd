package midi

import (
	"strconv"
	"strings"
)

// ParseNote reads a name such as C4 (60), F#2 or Bb-1, in any letter case. The
// result may lie outside MIDI's 0 to 127.
func ParseNote(name string) (key int, ok bool) {
	name = strings.NewReplacer("♯", "#", "♭", "b").Replace(strings.ToLower(name))
	if name == "" || name[0] < 'a' || name[0] > 'g' {
		return 0, false
	}
	key, name = strings.IndexByte("c d ef g a b", name[0]), name[1:]
	if rest, sharp := strings.CutPrefix(name, "#"); sharp {
		key, name = key+1, rest
	} else if rest, flat := strings.CutPrefix(name, "b"); flat {
		key, name = key-1, rest
	}
	octave, err := strconv.ParseInt(name, 10, 8)
	return 12*(int(octave)+1) + key, err == nil
}
