package asio

import "testing"

func TestBufferSizeChoice(t *testing.T) {
	for _, c := range []struct {
		sizes        bufferSizes
		wanted, want int
	}{
		{bufferSizes{64, 2048, 256, -1}, 0, 256},
		{bufferSizes{64, 2048, 256, -1}, 128, 128},
		{bufferSizes{64, 2048, 256, -1}, 96, 128},
		{bufferSizes{64, 2048, 256, -1}, 1, 64},
		{bufferSizes{64, 2048, 256, -1}, 9999, 2048},
		{bufferSizes{48, 768, 96, -1}, 200, 192},
		{bufferSizes{40, 1000, 200, 16}, 128, 136},
		{bufferSizes{40, 1000, 200, 1}, 129, 129},
		{bufferSizes{40, 999, 200, 16}, 2000, 984},
		{bufferSizes{441, 441, 441, 0}, 128, 441},
		{bufferSizes{64, 2048, 512, 0}, 128, 512},
		{bufferSizes{64, 2048, 441, -1}, 441, 441},
		{bufferSizes{0, 2048, 256, -1}, 128, 256},
		{bufferSizes{64, 1 << 30, 1 << 15, -1}, 0, 16384},
	} {
		if got := c.sizes.choose(c.wanted); got != c.want {
			t.Errorf("%+v, wanting %d: got %d, want %d", c.sizes, c.wanted, got, c.want)
		}
	}
}
