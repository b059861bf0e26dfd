package urid

import (
	"slices"
	"strconv"
	"sync"
	"testing"
)

func newTable(t *testing.T) *Table {
	table, err := New()
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func TestThreadsAgreeOnEachID(t *testing.T) {
	table := newTable(t)
	var ids [4][20000]uint32
	var threads sync.WaitGroup
	for thread := range ids {
		threads.Go(func() {
			for number := range ids[thread] {
				ids[thread][number] = table.ID("urn:test:" + strconv.Itoa(number))
			}
		})
	}
	threads.Wait()
	if slices.ContainsFunc(ids[:], func(other [20000]uint32) bool { return other != ids[0] }) {
		t.Fatal("one URI has two IDs")
	}
	for number, id := range ids[0] {
		if got := string(table.Unmap(id)); got != "urn:test:"+strconv.Itoa(number) {
			t.Fatalf("URI %d comes back as %q", number, got)
		}
	}
	if table.Unmap(0) != nil || table.Unmap(table.Last()+1) != nil {
		t.Error("an ID that was never given has a URI")
	}
}

func TestAFullTableKeepsItsURIsAndAllocatesNothing(t *testing.T) {
	table, uri := newTable(t), make([]byte, 0, 20)
	first := table.ID("urn:first")
	var last uint32
	made := testing.AllocsPerRun(1, func() {
		for number := range maxURIs {
			last = table.Map(strconv.AppendInt(uri, int64(number), 10))
		}
	})
	if last != 0 || table.ID("urn:first") != first || made != 0 {
		t.Errorf("past the limit the ID is %d, after %v allocations", last, made)
	}
}
