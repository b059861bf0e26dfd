package dsp_test

import (
	"testing"

	"dssihost/internal/testrig"
)

func TestNEON(t *testing.T) { testrig.PassOnARM64(t) }
