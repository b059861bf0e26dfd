package mem

import (
	"slices"
	"testing"
	"unsafe"
)

func TestMemoryIsAlignedAndZeroEvenWhenReused(t *testing.T) {
	for _, count := range []int{1, 15, 16, 17, 1000, 1000} {
		values := Slice[float32](count)
		if address := uintptr(unsafe.Pointer(&values[0])); address%alignment != 0 || slices.Max(values) != 0 || len(values) != count {
			t.Errorf("%d values: %d at %#x, the largest %v", count, len(values), address, slices.Max(values))
		}
		for index := range values {
			values[index] = 1
		}
		FreeSlice(values[:0])
	}
}

func TestTwoMappingsCarvedAlikeShareTheirPieces(t *testing.T) {
	type pieces struct {
		flag    *bool
		samples []float32
	}
	carve := func(c *Carver) pieces { return pieces{CarveOne[bool](c), Carve[float32](c, 17)} }
	var measure Carver
	carve(&measure)
	if measure.Size != 3*alignment {
		t.Fatalf("the pieces need %d bytes, want three cache lines", measure.Size)
	}
	made, err := NewShared(measure.Size)
	if err != nil {
		t.Fatal(err)
	}
	defer made.Close()
	opened, err := OpenShared(made.Name(), measure.Size)
	if err != nil {
		t.Fatal(err)
	}
	defer opened.Close()
	ours, theirs := carve(&Carver{Block: made.Bytes()}), carve(&Carver{Block: opened.Bytes()})
	*ours.flag, ours.samples[16] = true, 0.5
	if !*theirs.flag || theirs.samples[16] != 0.5 || theirs.samples[0] != 0 {
		t.Errorf("the other mapping has %v and %v", *theirs.flag, theirs.samples)
	}
}
