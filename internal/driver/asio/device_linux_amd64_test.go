package asio

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"dssihost/internal/driver"
	"dssihost/internal/test/testrig"
	"dssihost/transport"
)

func TestExactSamplesComeBackAtTheReportedLatency(t *testing.T) {
	all := []string{"time_info 0", "ready 0", "eager 1", "dsd 1", "granularity 0 preferred 100"}
	for _, sampleType := range testrig.ASIOSampleTypes {
		all = append(all, fmt.Sprint("type ", sampleType))
	}
	for _, settings := range all {
		t.Run(settings, func(t *testing.T) {
			s := startStrict(t, settings, driver.Config{Period: 64})
			played, lag := s.Played(1000), s.Info().InputLatency+s.Info().OutputLatency
			for i := range played[0] {
				if want := float64(patternAt(int64(i))); played[0][i] != want {
					t.Fatalf("frame %d is %v, want %v", i, played[0][i], want)
				}
				if i >= lag && played[2][i] != played[0][i-lag] || i < lag && played[2][i] != 0 {
					t.Fatalf("frame %d of the input is not the output of %d frames before", i, lag)
				}
			}
		})
	}
}

func TestGoesThroughTheStatesInOrder(t *testing.T) {
	s := startStrict(t, "monitor 1 time_code 1", driver.Config{Rate: 96000, Period: 500, Monitor: true, FollowTransport: true})
	want := `ASIO device "Strict" (Strict version 3), 96000 Hz, 512 frames; clock Internal; outputs Line 1, Line 2, Line 3, Line 4 in s32; ` +
		`inputs Mic 1, Mic 2 in s32; internal buffers of 7 frames in and 13 out`
	if got := s.Describe(); got != want {
		t.Errorf("described as %s", got)
	}
	if got := s.Info(); got != (driver.Info{Rate: 96000, Period: 512, InputLatency: 519, OutputLatency: 525, Priority: timeCritical}) {
		t.Errorf("settled on %+v", got)
	}
	s.Close()
	want = `init
setSampleRate 96000
createBuffers 6 channels of 512, time info 1
time code 1
monitor input 0 output 0 gain 20000000 state 1
monitor input 1 output 0 gain 20000000 state 1
start
stop
monitor input 0 output 0 gain 20000000 state 0
monitor input 1 output 0 gain 20000000 state 0
time code 0
disposeBuffers
release
`
	if got := s.Log(); got != want {
		t.Errorf("the driver saw:\n%s", got)
	}
}

func TestAFailureUnwindsAndSaysWhy(t *testing.T) {
	const ownWords = "the flux capacitor is cold"
	for _, c := range []struct {
		settings, clock, says string
		awaited               bool
	}{
		{settings: "fail init", says: ownWords, awaited: true},
		{settings: "fail setClockSource", clock: "2", says: ownWords},
		{settings: "fail getBufferSize", says: ownWords},
		{settings: "fail getChannels", says: ownWords},
		{settings: "fail getChannelInfo", says: ownWords},
		{settings: "fail createBuffers", says: ownWords},
		{settings: "fail start", says: ownWords},
		{settings: "clock 1 rate 0", says: "no clock", awaited: true},
		{settings: "dsd 2", says: "DSD mode"},
		{settings: "dsd 3", says: "DSD mode"},
		{settings: "type 5", says: "sample type, 5,"},
		{settings: "inputs 0 outputs 0", says: "no outputs"},
		{settings: "granularity 0 preferred 32768", says: "32768 frames"},
		{clock: "ADAT", says: `1 "Internal", 2 "Word Clock"`},
	} {
		t.Run(c.settings+c.clock, func(t *testing.T) {
			d, strict, err := openStrict(t, c.settings, driver.Config{Clock: c.clock})
			if err == nil {
				err = errors.Join(d.Start(&echo{}), d.Close())
			}
			if err == nil || !strings.Contains(err.Error(), c.says) || errors.Is(err, driver.ErrUnavailable) != c.awaited {
				t.Errorf("got %v", err)
			}
			if hinted := strings.Contains(fmt.Sprint(err), `dssihost panel "Strict"`); hinted == (c.settings == "fail init") {
				t.Errorf("only a driver that has started up has a panel to point to, but got %v", err)
			}
			if !strings.HasSuffix(strict.Log(), "release\n") {
				t.Errorf("the driver saw:\n%s", strict.Log())
			}
		})
	}
}

func TestADriverThatTakesOnlyItsPreferredSizePlays(t *testing.T) {
	for _, period := range []int{0, 64, 256, 2048} {
		s := startStrict(t, "fixed 1", driver.Config{Period: period})
		if last := s.Played(1000)[0][999]; s.Info().Period != 256 || last != float64(patternAt(999)) {
			t.Errorf("asked for %d, it played %v with %+v", period, last, s.Info())
		}
		s.Close()
	}
}

func TestLatenciesThatCannotBeHadAreTakenAsAPeriod(t *testing.T) {
	for _, settings := range []string{"fail getLatencies", "delay -1000", "delay 1000000000"} {
		t.Run(settings, func(t *testing.T) {
			s := startStrict(t, settings, driver.Config{})
			s.Raise("resync 0")
			if got := s.Poll(); got.Reset || got.Lost != nil || s.Info().InputLatency != 256 || s.Info().OutputLatency != 256 {
				t.Errorf("got %+v and %+v", got, s.Info())
			}
		})
	}
}

func TestRateAndClock(t *testing.T) {
	for _, c := range []struct {
		settings string
		config   driver.Config
		rate     int
	}{
		{"rate 44100", driver.Config{}, 44100},
		{"rate 0", driver.Config{}, 48000},
		{"rate 44100", driver.Config{Rate: 12345}, 44100},
		{"rate 44100", driver.Config{Rate: 96000, Clock: "word clock"}, 44100},
		{"clock 1", driver.Config{Rate: 96000, Clock: "1"}, 96000},
	} {
		t.Run(fmt.Sprint(c.settings, c.config.Rate), func(t *testing.T) {
			if got := startStrict(t, c.settings, c.config).Info().Rate; got != c.rate {
				t.Errorf("runs at %d Hz, want %d", got, c.rate)
			}
		})
	}
}

func TestMessagesArePutOffUntilPoll(t *testing.T) {
	for _, c := range []struct {
		settings, command string
		reset, xrun       bool
		lost              string
	}{
		{command: "reset 0", reset: true},
		{command: "size 512", reset: true},
		{command: "rate 44100", reset: true},
		{command: "rate_flag 44100", reset: true},
		{command: "rate 0", lost: "lost its clock"},
		{command: "halt 0", lost: "stopped asking"},
		{command: "resync 0", xrun: true},
		{command: "overload 0", xrun: true},
		{settings: "overloads 0", command: "skip 2", xrun: true},
		{settings: "overloads 0 time_info 0", command: "skip 2", xrun: true},
	} {
		t.Run(c.settings+c.command, func(t *testing.T) {
			s := startStrict(t, c.settings, driver.Config{})
			s.Played(256 * primingSwitches)
			s.Raise(c.command)
			var got driver.Notices
			testrig.Eventually(t, "a notice", func() bool { got = s.Poll(); return got != driver.Notices{} })
			if got.Reset != c.reset || got.Xruns > 0 != c.xrun || (got.Lost != nil) != (c.lost != "") || !strings.Contains(fmt.Sprint(got.Lost), c.lost) {
				t.Errorf("got %+v", got)
			}
			if strings.Contains(s.Log(), "stop") {
				t.Error("the driver was stopped before Close")
			}
		})
	}
}

func TestNewLatenciesAndTheSameRateNeedNoReset(t *testing.T) {
	s := startStrict(t, "", driver.Config{})
	before := s.Info().InputLatency
	s.Raise("rate 48000")
	s.Raise("delay 40")
	if got := s.Poll(); got != (driver.Notices{}) || s.Info().InputLatency != before+40 {
		t.Errorf("got %+v and %+v", got, s.Info())
	}
}

func TestTimeCodeMovesTheTransport(t *testing.T) {
	const far = 5_000_000_000 // it needs the high word
	s := startStrict(t, "time_code 1", driver.Config{FollowTransport: true})
	s.Played(512)
	if _, has := s.position(); has {
		t.Error("the transport was taken over before any time code came")
	}
	s.Raise(fmt.Sprint("roll ", far))
	testrig.Eventually(t, "rolling", func() bool {
		at, has := s.position()
		return has && at.State == transport.Rolling && at.Frame > far && at.Frame%256 == far%256
	})
	s.Raise("park 1234")
	testrig.Eventually(t, "a stop", func() bool { at, _ := s.position(); return at == transport.Position{Frame: 1234} })
}
