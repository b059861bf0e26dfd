package transport_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"dssihost/transport"
)

const rate = 48000

func place(p transport.Position) string { return fmt.Sprintf("%d:%d:%.2f", p.Bar, p.Beat, p.Tick) }

func expect(t *testing.T, p transport.Position, want string, barStartBeats float64) {
	t.Helper()
	if place(p) != want || math.Abs(p.BarStartTick-barStartBeats*transport.TicksPerBeat) > 1e-3 {
		t.Errorf("frame %d is at %s in a bar from tick %v; want %s from beat %v", p.Frame, place(p), p.BarStartTick, want, barStartBeats)
	}
}

func rolling(tempo float64, beats, unit int) *transport.Clock {
	clock := new(transport.Clock)
	clock.Reset(rate, tempo, beats, unit)
	clock.Play()
	return clock
}

func ExampleClock() {
	var clock transport.Clock
	clock.Reset(48000, 120, 4, 4)
	clock.Follow(transport.Map(nil).Append(0, 120, 4, 4).Append(2, 60, 3, 4))
	clock.Play()
	clock.Advance(6 * 48000)
	p := clock.Position()
	fmt.Println("bar", p.Bar, "beat", p.Beat, "tempo", p.Tempo)
	// Output: bar 3 beat 2 tempo 60
}

func TestOnlyARollingClockMoves(t *testing.T) {
	var clock transport.Clock
	clock.Reset(rate, 90, 6, 8)
	clock.Advance(1000)
	want := transport.Position{Musical: true, Tempo: 180, BeatsPerBar: 6, BeatUnit: 8, TicksPerBeat: 1920, Bar: 1, Beat: 1}
	if got := clock.PositionAfter(500); got != want || got.After(500, rate) != want {
		t.Errorf("a stopped clock is at %+v", got)
	}
	clock.Play()
	clock.Advance(rate * 5 / 2)
	clock.Stop()
	clock.Advance(1000)
	expect(t, clock.Position(), "2:2:960.00", 6)
	clock.Locate(-5)
	if got := clock.Position(); got != want {
		t.Errorf("before the start the clock is at %+v", got)
	}
}

func TestEveryBeatOfAnHourFallsOnItsFrame(t *testing.T) {
	const framesPerBeat = 28800 // a tempo of 100, whose 0.6 s no float holds exactly
	clock := rolling(100, 7, 4)
	for beat := range 6000 {
		expect(t, clock.Position(), fmt.Sprintf("%d:%d:0.00", beat/7+1, beat%7+1), float64(beat/7*7))
		if before := clock.PositionAfter(framesPerBeat - 1); before.Beat != beat%7+1 {
			t.Fatalf("a frame before beat %d the clock is at %s", beat+1, place(before))
		}
		clock.Advance(framesPerBeat)
	}
}

func TestANewTempoDoesNotJump(t *testing.T) {
	clock := rolling(120, 4, 4)
	clock.Advance(rate * 11 / 4)
	for _, tempo := range []float64{60, 0, -1, math.NaN(), math.Inf(1)} {
		clock.SetTempo(tempo)
		expect(t, clock.Position(), "2:2:960.00", 4)
	}
	expect(t, clock.PositionAfter(3*rate), "3:1:960.00", 8)
	clock.Locate(rate)
	expect(t, clock.Position(), "1:2:0.00", 0)
}

func TestFollowingAMap(t *testing.T) {
	tempoMap := transport.Map(nil).Append(0, 200, 2, 2).Append(0, 120, 4, 4).
		Append(1, 60, 4, 4). // in the middle of bar 1
		Append(3, 60, 6, 8). // on the bar line
		Append(4, 60, 6, 8).
		Append(7, 30, 6, 8).Append(7, 120, 3, 4) // two eighths into bar 3
	if len(tempoMap) != 4 {
		t.Errorf("the map has %d segments: %+v", len(tempoMap), tempoMap)
	}
	clock := rolling(240, 4, 4)
	clock.Follow(tempoMap)
	expect(t, clock.PositionAfter(rate*5/2), "1:4:960.00", 0)
	expect(t, clock.PositionAfter(3*rate), "2:1:0.00", 4)
	expect(t, clock.PositionAfter(rate*13/2), "3:2:0.00", 10)
	expect(t, clock.PositionAfter(7*rate), "4:1:0.00", 12)
	expect(t, clock.PositionAfter(9*rate), "5:2:0.00", 15)
	if before, at := clock.PositionAfter(3*rate-1), clock.PositionAfter(3*rate); before.Tempo != 60 || at.Tempo != 120 || at.BeatUnit != 8 {
		t.Errorf("round the change of meter: %+v, then %+v", before, at)
	}
	clock.Follow(nil)
	expect(t, clock.PositionAfter(rate), "2:1:0.00", 4)
}

func TestAfterAgreesWithTheClock(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		clock := rolling(20+300*r.Float64(), 1+r.IntN(12), 1<<r.IntN(5))
		clock.Locate(r.Int64N(3600 * rate))
		frames := r.IntN(5 * rate)
		got, want := clock.Position().After(frames, rate), clock.PositionAfter(frames)
		if math.Abs(got.Tick-want.Tick) < 1e-4 {
			got.Tick = want.Tick
		}
		if got != want {
			t.Fatalf("after %d frames: %+v; want %+v", frames, got, want)
		}
	}
}

func TestAfterMovesOnlyTheFrameWhenTheMusicIsUnknown(t *testing.T) {
	for _, musical := range []bool{false, true} {
		want := transport.Position{State: transport.Rolling, Musical: musical, Frame: 64}
		if got := (transport.Position{State: transport.Rolling, Musical: musical}).After(64, rate); got != want {
			t.Errorf("got %+v", got)
		}
	}
}

func TestTheClockDoesNotAllocate(t *testing.T) {
	clock, tempoMap := rolling(120, 4, 4), transport.Map(nil).Append(0, 90, 3, 4)
	if n := testing.AllocsPerRun(10, func() {
		clock.Follow(tempoMap)
		clock.SetTempo(100)
		clock.Locate(clock.Position().After(64, rate).Frame)
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
