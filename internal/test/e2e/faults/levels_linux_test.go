package faults

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

func TestBadSamplesGoNoFurther(t *testing.T) {
	t.Parallel()
	for _, isolate := range []bool{false, true} {
		t.Run(fmt.Sprint("isolate=", isolate), func(t *testing.T) {
			t.Parallel()
			// The filter would keep a NaN for good, and be named for it.
			s := show{Daemon: testrig.StartDaemon(t, onNull(testrig.WriteSession(t, fmt.Sprintf(`tracks:
  - {name: left, pan: -1, plugins: [{plugin: $source, controls: {Level: 0.25}}]}
  - {name: right, pan: 1, plugins: [{plugin: $source}, {id: bad, plugin: $faulty, isolate: %v}, {id: next, plugin: filter.so:lpf}]}
`, isolate)))...)}
			take := s.record(t, func() {
				for _, fault := range []float64{testrig.FaultNaN, testrig.FaultInf, testrig.FaultHuge} {
					s.Set(t, "bad/Fault", fault)
					s.AwaitPlugin(t, "bad", control.PluginMuted, 0)
					s.Set(t, "bad/Fault", 0)
					testrig.Eventually(t, "it plays again", func() bool {
						s.awaitCycles(t)
						return s.Plugin(t, "bad").State == control.PluginRunning
					})
				}
			})
			wantOnly(t, "the other track", take[0], goodLevel)
			if peak := testrig.Loudest(take[1]); !(peak < 1.001) || last(take[1]) < 0.5 {
				t.Errorf("its own track peaks at %v and ends at %v", peak, last(take[1]))
			}
			s.awaitLog(t, "bad (faulty.so:faulty) put out NaN")
			if message := s.Plugin(t, "next").Message; message != "" {
				t.Errorf("the next plugin: %s", message)
			}
		})
	}
}

func TestAResetClearsAPluginsNaN(t *testing.T) {
	t.Parallel()
	s := show{Daemon: testrig.StartDaemon(t, onNull(twoTracks(t, ""))...)}
	s.Set(t, "bad/Fault", testrig.FaultPoison)
	s.Set(t, "source/Level", 1)
	s.awaitLog(t, "put out NaN")
	s.Set(t, "source/Level", 0.25)
	s.awaitLevels(t, goodLevel, badLevel)
}

func TestAPluginThatStartsWithNaNPlaysOnceItIsWell(t *testing.T) {
	t.Parallel()
	// The first copy puts out NaN while the second is still being enabled.
	s := show{Daemon: testrig.Env{"FAULTY=select_program:slow", "FAULTY_SLOW_MS=45"}.StartDaemon(t, onNull(testrig.WriteSession(t, `tracks:
  - {input: [1, 2], plugins: [{id: bad, plugin: $faulty, controls: {Fault: 6}}]}
`))...)}
	s.awaitLog(t, "put out NaN")
	s.Set(t, "bad/Fault", 0)
	s.AwaitPlugin(t, "bad", control.PluginRunning, 0)
}

func TestPanicEndsNotesAndTails(t *testing.T) {
	t.Parallel()
	s := startShow(t, nil, onNull(testrig.WriteSession(t, `tracks:
  - {name: left, pan: -1, plugins: [{plugin: $probe}, {plugin: gverb, controls: {"Reverb time (s)": 30}}]}
  - {name: right, pan: 1, plugins: [{plugin: $multi, isolate: true}, {plugin: delay.so:delay_5s, controls: {0: 0.2, 1: 0.5}}]}
`))...)
	note := func() {
		s.Do(t, http.MethodPost, "midi", `{"bytes": [176, 64, 127]}`)
		s.Do(t, http.MethodPost, "midi", `{"bytes": [144, 60, 127]}`)
	}
	sounds := func() bool {
		note()
		take := s.record(t, func() {})
		return last(take[0]) != 0 && last(take[1]) == 1
	}
	testrig.Eventually(t, "the note sounds", sounds)
	testrig.DialOSC(t, s.OSC).Send(t, "/host/panic")
	s.awaitLevels(t, 0, 0)
	take := s.record(t, func() { s.awaitCycles(t) })
	wantOnly(t, "the master", slices.Concat(take...), 0)
	testrig.Eventually(t, "a new note sounds", sounds)
	if log := s.Stderr.String(); strings.Contains(log, "NaN") {
		t.Error("a panic was logged as a fault")
	}
}
