package jack

import (
	"slices"
	"testing"

	"dssihost/internal/media/midi"
)

type watched struct {
	connections
	senders
}

// look returns the sources that end once only these ports are connected.
func (w *watched) look(ports ...uintptr) (ended []midi.Source) {
	w.update(ports)
	w.follow(&w.connections, func(source midi.Source) { ended = append(ended, source) })
	return ended
}

func (w *watched) keepLooking(port uintptr) (ended []midi.Source) {
	for range 2 * newcomerLooks {
		ended = append(ended, w.look(port)...)
	}
	return ended
}

func TestWhatAPortSentBeforeItWasSeenEndsWithThatPortAlone(t *testing.T) {
	w := new(watched)
	first := w.unmatched()
	w.look(7)
	second := w.unmatched()
	w.look(9, 7)
	if ended := w.look(7); !slices.Equal(ended, []midi.Source{second}) {
		t.Errorf("%x have ended with the second port, whose source is %x", ended, second)
	}
	if ended := w.look(); !slices.Equal(ended, []midi.Source{first}) {
		t.Errorf("%x have ended with the first port, whose source is %x", ended, first)
	}
}

func TestOfPortsThatComeTogetherEitherMayHaveSent(t *testing.T) {
	w := new(watched)
	either := w.unmatched()
	w.look(7, 9)
	if ended := w.look(7); !slices.Contains(ended, either) {
		t.Errorf("%x have ended, and not %x", ended, either)
	}
}

func TestAPortThatComesAndGoesBetweenTwoLooksEnds(t *testing.T) {
	w := new(watched)
	w.look(7)
	w.matched = true
	brief := w.unmatched()
	if ended := w.keepLooking(7); !slices.Equal(ended, []midi.Source{brief}) {
		t.Errorf("%x have ended, want %x", ended, brief)
	}
}

func TestWhereNothingMatchesNoNoteIsCutUntilAPortGoes(t *testing.T) {
	w := new(watched)
	w.look(7)
	first := w.unmatched()
	if ended := w.keepLooking(7); len(ended) > 0 {
		t.Errorf("%x have ended", ended)
	}
	later := w.unmatched()
	if ended := w.look(); !slices.Contains(ended, first) || !slices.Contains(ended, later) {
		t.Errorf("%x have ended, and not both %x and %x", ended, first, later)
	}
}
