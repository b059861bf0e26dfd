//go:build linux

package main

import (
	"fmt"
	"math"
	"time"
)

const (
	shortPeriod = 128
	longPeriod  = 1024
	heldNotes   = 8
	// mostInstances ends the search for a host's capacity.
	mostInstances = 256
)

var voicesCase = benchCase{
	name: "voices", work: "16 WhySynth, program 0, 8 held notes each, 1024 frames",
	period: longPeriod, measures: []string{"median cycle, µs"},
	enter: func(l *lab) ([]contender, error) {
		cycle := func(start starter, perProcess int) func() ([]float64, error) {
			return func() ([]float64, error) {
				t, _, err := l.play(start, load{whySynth, 16, perProcess, heldNotes}, l.duration/2)
				return []float64{t.median}, err
			}
		}
		ghostess, err := l.ghostess()
		return []contender{
			{"dssihost", cycle(l.dssihost(), 16), nil},
			{"dssihost --threads 1", cycle(l.dssihost("--threads", "1"), 16), nil},
			{"jack-dssi-host", cycle(l.jackDSSIHost, 16), []target{atMost(0.6)}},
			{"two jack-dssi-host, 8 each", cycle(l.jackDSSIHost, 8), nil},
			{"ghostess", cycle(ghostess, 16), nil},
		}, err
	},
}

var capacityCase = benchCase{
	name: "capacity", work: "the same voices at 128 frames; 95% of the cycles must finish within 70% of the period",
	period: shortPeriod, measures: []string{"most instances"},
	enter: func(l *lab) ([]contender, error) {
		ghostess, err := l.ghostess()
		return []contender{
			{"dssihost", l.capacity(l.dssihost(), mostInstances, mostInstances), nil},
			{"dssihost --threads 1", l.capacity(l.dssihost("--threads", "1"), mostInstances, mostInstances), []target{atLeast(1.6)}},
			{"jack-dssi-host (takes 16 at most)", l.capacity(l.jackDSSIHost, jackDSSIHostLimit, jackDSSIHostLimit), []target{more}},
			{"ghostess (takes 32 at most)", l.capacity(ghostess, ghostessLimit, ghostessLimit), []target{more}},
			{"several jack-dssi-host at once", l.capacity(l.jackDSSIHost, jackDSSIHostLimit, mostInstances), nil},
		}, err
	},
}

func (l *lab) capacity(start starter, perProcess, limit int) func() ([]float64, error) {
	const budget = 0.7 * shortPeriod * 1e6 / rate
	guess := min(32, limit)
	return func() ([]float64, error) {
		found, err := largestThatFits(guess, limit, func(count int) (float64, error) {
			defer l.stopSince(l.mark())
			t, _, err := l.play(start, load{whySynth, count, perProcess, heldNotes}, l.duration/8)
			return t.p95 / budget, err
		})
		guess = max(found, 1)
		return []float64{float64(found)}, err
	}
}

// largestThatFits finds, to within 3%, the largest count up to limit whose share
// of the budget is at most 1. Cost grows with the count, so each trial aims at the budget.
func largestThatFits(guess, limit int, share func(count int) (float64, error)) (int, error) {
	fits, fails := 0, limit+1
	for {
		used, err := share(guess)
		if err != nil {
			return 0, err
		}
		if used <= 1 {
			fits = guess
		} else {
			fails = guess
		}
		step := 1 + fits/32
		if fails-fits <= step {
			return fits, nil
		}
		// One stall of the machine must not send the search far down.
		aim := float64(guess) / math.Min(math.Max(used, 0.25), 1.25)
		guess = max(min(int(aim), fails-step), fits+step)
	}
}

var memoryCase = benchCase{
	name: "memory", work: "16 Xsynth that hold a note each; all of a program's processes, JACK's shared memory included",
	period: longPeriod, measures: []string{"resident sizes added up, MB", "with shared pages counted once, MB"},
	enter: func(l *lab) ([]contender, error) {
		resident := func(start starter) func() ([]float64, error) {
			return func() ([]float64, error) {
				_, hosts, err := l.play(start, load{xsynth, 16, 16, 1}, l.duration/8)
				if err != nil {
					return nil, err
				}
				return []float64{hosts[0].residentMegabytes(), hosts[0].distinctMegabytes()}, nil
			}
		}
		return []contender{
			{"dssihost", resident(l.dssihost()), nil},
			{"jack-dssi-host", resident(l.jackDSSIHost), []target{atMostMore(40), atMostMore(40)}},
		}, nil
	},
}

var startCase = benchCase{
	name: "start", work: "one Xsynth at 128 frames, catalog cached, with notes sent from the moment its OSC address is known",
	period: shortPeriod, measures: []string{"start to first sound, ms"},
	enter: func(l *lab) ([]contender, error) {
		return []contender{
			{"dssihost", func() ([]float64, error) { return l.firstSound(l.dssihost()) }, nil},
			{"jack-dssi-host", func() ([]float64, error) { return l.firstSound(l.jackDSSIHost) }, []target{atMost(1)}},
		}, nil
	},
}

func (l *lab) firstSound(start starter) ([]float64, error) {
	listener, err := l.start(nil, l.path("probe"), "sound", "host")
	if err != nil {
		return nil, err
	}
	if _, err := l.await(listener, "waiting"); err != nil {
		return nil, err
	}
	began := time.Now()
	h, err := start("host", xsynth, 1)
	if err != nil {
		return nil, err
	}
	go func() {
		for !listener.ended() && h.hold(1) == nil { // after an error, the wait below reports the silence
		}
	}()
	_, err = l.await(listener, "heard")
	took := time.Since(began)
	time.Sleep(time.Second / 2) // a client that is stopped while it joins or leaves stalls a synchronous server
	return []float64{took.Seconds() * 1e3}, err
}

var tracksCase = benchCase{
	name: "tracks", work: "dssihost --threads 1 with an Xsynth that holds a note on each track, 1024 frames",
	period: longPeriod, measures: []string{"median cycle a track, µs", "median cycle, µs", "resident, MB"},
	enter: func(l *lab) (contenders []contender, _ error) {
		for _, count := range []int{160, 80, 40, 16} {
			contenders = append(contenders, contender{name: fmt.Sprintf("%d tracks", count), run: func() ([]float64, error) {
				t, hosts, err := l.play(l.dssihost("--threads", "1"), load{xsynth, count, count, 1}, l.duration/4)
				if err != nil {
					return nil, err
				}
				return []float64{t.median / float64(count), t.median, hosts[0].residentMegabytes()}, nil
			}})
		}
		return contenders, nil
	},
}
