package rt

import (
	"runtime"
	"sync/atomic"
	"testing"
	"time"
)

func TestARingKeepsOrderBetweenTwoThreads(t *testing.T) {
	const count = 20_000
	ring := NewRing[int](100)
	go func() {
		for item := range count {
			for !ring.Push(item) {
				runtime.Gosched()
			}
		}
	}()
	for want := 0; want < count; {
		got, ok := ring.Pop()
		switch {
		case !ok:
			runtime.Gosched()
		case got != want:
			t.Fatalf("got item %d, want %d", got, want)
		default:
			want++
		}
	}
}

func TestAFullRingRefusesAndLosesNothing(t *testing.T) {
	ring, taken := NewRing[int](5), 0
	for ring.Push(taken) {
		taken++
	}
	if first, _ := ring.Pop(); taken != 8 || first != 0 || !ring.Push(8) {
		t.Errorf("a ring for 5 took %d items and gave %d first", taken, first)
	}
}

func TestWaitEndsOnAWake(t *testing.T) {
	var word atomic.Uint32
	woken := make(chan struct{})
	go func() {
		for word.Load() == 0 {
			Wait(&word, 0, time.Hour)
		}
		close(woken)
	}()
	time.Sleep(5 * time.Millisecond)
	word.Store(1)
	Wake(&word)
	select {
	case <-woken:
	case <-time.After(time.Minute):
		t.Fatal("the sleeper was not woken")
	}
}

func TestSleepUntilNeverReturnsEarly(t *testing.T) {
	deadline := Now() + int64(3*time.Millisecond)
	SleepUntil(deadline)
	if Now() < deadline {
		t.Errorf("it returned %d ns early", deadline-Now())
	}
}
