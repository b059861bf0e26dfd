package dsp_test

import (
	"testing"

	"dssihost/internal/test/testrig"
)

func TestNEON(t *testing.T) { testrig.PassOnARM64(t) }
