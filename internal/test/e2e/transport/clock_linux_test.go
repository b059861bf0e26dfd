package transport

import (
	"io"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"

	"dssihost/internal/test/testrig"
)

var (
	nearly    = cmpopts.EquateApprox(0, 1e-9)
	anyFrames = cmpopts.IgnoreFields(info{}, "Frame", "Frames")
)

func TestTheInternalClock(t *testing.T) {
	t.Parallel()
	l := start(t, `{transport: {tempo: 90, meter: 3/4}, tracks: [{plugins: ["$level2:transport"]}]}`)
	l.AwaitPort(t, "transport", "Thread", 1)
	l.client.Send(t, "/transport/locate", 5.0) // seven beats and a half
	expect(t, l.awaitInfo(t, "it has moved", func(i info) bool { return i.Time == 5 }), info{
		Valid: allValid, State: stopped, Tempo: 90, Bar: 3, Beat: 2, Tick: 960, BarStart: 6 * 1920, BeatsPerBar: 3, TicksPerBeat: 1920, Time: 5, Next: 5,
	}, anyFrames)
	l.client.Send(t, "/transport/play")
	l.awaitInfo(t, "it rolls", func(i info) bool { return i.Time > 5.05 })
	l.client.Send(t, "/transport/tempo", 600)
	l.awaitInfo(t, "it is two bars on", func(i info) bool { return i.Bar >= 5 && i.Tempo == 600 })
	l.client.Send(t, "/transport/stop")
	end := l.awaitInfo(t, "it stops", func(i info) bool { return i.State == stopped })

	rolled := slices.DeleteFunc(infos(t, l.log), func(i info) bool { return i.State != running })
	ticks, seconds := 7.5*1920, 5.0
	for _, i := range append(rolled, end) {
		expect(t, i.Time, seconds, nearly)
		expect(t, i.BarStart+float64((i.Beat-1)*1920+i.Tick), ticks, cmpopts.EquateApprox(0, 1.001))
		ticks, seconds = ticks+float64(i.Frames)/rate*i.Tempo/60*1920, i.Next
	}
	testrig.Eventually(t, "the status agrees", func() bool {
		shown := l.Status(t).Transport
		return !shown.Playing && shown.Bar == end.Bar && shown.Beat == end.Beat && shown.Tempo == 600 && shown.Meter == "3/4"
	})
}

func TestAFilesTempoMapIsRightInSplitBlocks(t *testing.T) {
	t.Parallel()
	// One bar of 2/4 at 120 ends at frame 48000. Then come 6/8 and 50 quarters a minute: 120 frames a tick.
	song := testrig.WriteMIDI(t, testrig.MIDITrack{}.Meter(0, 2, 4).Raw(3, 0xc0, 0).
		Meter(960, 6, 8).Tempo(960, 50).Raw(961, 0xb0, 20, 0).Until(970))
	log := testrig.NewProbeLog(t)
	log.Env().Render(t, testrig.Plugin(t, "level2")+":transport", "--midi", song, "--tail", "0", "--period", "1024")
	all := infos(t, log)
	first := info{0, 150, allValid, freewheeling, 120, 1, 1, 0, 0, 2, 1920, 0, 150.0 / rate}
	split := info{150, 874, allValid, freewheeling, 120, 1, 1, 12, 0, 2, 1920, 150.0 / rate, 1024.0 / rate}
	expect(t, all[:2], []info{first, split}, nearly)
	after := all[slices.IndexFunc(all, func(i info) bool { return i.Frame >= 48000 })]
	expect(t, after, info{48120, 8, allValid, freewheeling, 100, 2, 1, 8, 2 * 1920, 6, 1920, 48120.0 / rate, 48128.0 / rate}, nearly)
}

func TestFollowingJACKTransport(t *testing.T) {
	t.Parallel()
	l := startOnJACK(t, `{transport: {sync: jack, tempo: 60}, tracks: [{plugins: ["$level2:transport"]}]}`)
	console := l.server.Command(t, "jack_transport")
	keys, err := console.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	testrig.Start(t, console)
	order := func(lines string) {
		if _, err := io.WriteString(keys, lines); err != nil {
			t.Fatal(err)
		}
	}
	order("locate 240000\n")
	expect(t, l.awaitInfo(t, "it has moved", func(i info) bool { return i.Time == 5 }), info{
		Valid: allValid, State: stopped, Tempo: 60, Bar: 2, Beat: 2, BarStart: 4 * 1920, BeatsPerBar: 4, TicksPerBeat: 1920, Time: 5, Next: 5,
	}, anyFrames)
	order("master\ntempo 150\nplay\n")
	l.awaitInfo(t, "it has the timebase master's tempo", func(i info) bool { return i.State == running && i.Tempo == 150 && i.Time > 5 })
	testrig.Eventually(t, "the status agrees", func() bool { return l.Status(t).Transport.Playing && l.Status(t).Transport.Tempo == 150 })
	l.client.Send(t, "/transport/stop")
	l.client.Send(t, "/transport/locate", 1)
	l.awaitInfo(t, "JACK has obeyed", func(i info) bool { return i.State == stopped && i.Time == 1 })
	order("quit\n")
}
