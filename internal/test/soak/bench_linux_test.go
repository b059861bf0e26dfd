package soak

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

// BenchmarkRecovery gives the longest silence of another track, as a JACK client hears it.
func BenchmarkRecovery(b *testing.B) {
	for _, c := range []struct {
		name   string
		fault  float64
		tracks int
		jackd  []string
	}{
		{"crash", testrig.FaultSegv, 16, nil},
		{"crash", testrig.FaultSegv, 160, nil},
		{"hang", testrig.FaultHang, 16, nil},
		{"spin", testrig.FaultSpin, 16, nil},
		{"crash_with_jackd_sync", testrig.FaultSegv, 16, []string{"--sync"}},
		{"crash_with_jackd_no_realtime", testrig.FaultSegv, 16, []string{"--no-realtime"}},
	} {
		b.Run(fmt.Sprintf("%s/%d_tracks", c.name, c.tracks), func(b *testing.B) {
			server, fuse := startJACK(b, c.jackd...), testrig.NewFuse(b)
			path := testrig.WriteFile(b, "rig.yaml", "tracks:\n"+
				fmt.Sprintf("  - {plugins: [{id: bad, plugin: %q, controls: {Fault: %v}}]}\n", testrig.Plugin(b, "faulty"), c.fault)+
				strings.Repeat(fmt.Sprintf("  - {plugins: [{plugin: %q, controls: {Offset: 1}}, {plugin: amp.so:amp_mono}]}\n", testrig.Plugin(b, "probe")), c.tracks-1))
			probe := server.StartProbe(b, 2)
			var gaps, starts []float64
			var megabytes float64
			for b.Loop() {
				launched := time.Now()
				daemon := append(fuse.Env(), server.Env...).StartDaemon(b, "--driver", "jack", path)
				starts = append(starts, time.Since(launched).Seconds()*1000)
				megabytes = privateMegabytes(daemon.Command.Process.Pid) + privateMegabytes(daemon.Status(b).Engine.PID)
				probe.Attach(b, "dssihost")
				gaps = append(gaps, gap(b, probe, fuse, float32(c.tracks-1)))
				daemon.AwaitPlugin(b, "bad", control.PluginRunning, 1)
				daemon.Do(b, http.MethodPost, "quit", "")
				daemon.Wait(b)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(median(gaps), "median-gap-ms")
			b.ReportMetric(slices.Max(gaps), "worst-gap-ms")
			b.ReportMetric(median(starts), "start-ms")
			b.ReportMetric(megabytes, "MB")
		})
	}
}

// gap returns the milliseconds from the fault until every track sounds again.
// It takes them from the clock, since a server that waits for a client plays no frames.
func gap(b *testing.B, probe *testrig.Probe, fuse testrig.Fuse, level float32) float64 {
	const frames = 2 * rate
	probe.Begin(b, testrig.Script{Frames: frames})
	began := time.Now()
	time.Sleep(100 * time.Millisecond)
	fuse.Light(b)
	heard := probe.Wait(b).Audio[0]
	stalled := max(time.Since(began).Seconds()-frames/rate, 0)
	if heard[frames-1] != level {
		b.Fatalf("after two seconds the level is %v, want %v", heard[frames-1], level)
	}
	first, last := slices.IndexFunc(heard, func(sample float32) bool { return sample != level }), frames
	for last > first && heard[last-1] == level {
		last--
	}
	return (float64(last-first)/rate + stalled) * 1000
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// BenchmarkIsolation gives what each isolated plugin adds to a cycle, over the
// same rig without isolation: to its length, and to the processor time of all engines.
func BenchmarkIsolation(b *testing.B) {
	const plugins = 8
	for _, c := range []struct{ name, head, each string }{
		{"in_series", "tracks:\n  - input: [1]\n    plugins:\n", "      - {plugin: amp.so:amp_mono, isolate: %v}\n"},
		{"side_by_side", "tracks:\n", "  - {input: [1], plugins: [{plugin: amp.so:amp_mono, isolate: %v}]}\n"},
	} {
		b.Run(c.name, func(b *testing.B) {
			server := startJACK(b)
			measure := func(isolate bool) (length, processor float64) {
				path := testrig.WriteFile(b, "rig.yaml", c.head+strings.Repeat(fmt.Sprintf(c.each, isolate), plugins))
				daemon := server.Env.StartDaemon(b, "--driver", "jack", path)
				defer daemon.Wait(b)
				defer daemon.Do(b, http.MethodPost, "quit", "")
				return cycleCost(b, daemon)
			}
			var lengths, processors []float64
			for b.Loop() {
				length, processor := measure(true)
				plainLength, plainProcessor := measure(false)
				lengths, processors = append(lengths, (length-plainLength)/plugins), append(processors, (processor-plainProcessor)/plugins)
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(median(lengths), "cycle-µs/plugin")
			b.ReportMetric(median(processors), "cpu-µs/plugin")
		})
	}
}

// BenchmarkFlood counts xruns under 10,000 OSC messages a second, and for as long with none.
func BenchmarkFlood(b *testing.B) {
	const seconds, burst, offsetPort = 2, 10, 6
	server := startJACK(b)
	daemon := server.Env.StartDaemon(b, "--driver", "jack", testrig.WriteSession(b, "tracks: [{plugins: [{id: synth, plugin: $probe}]}]"))
	client := testrig.DialOSC(b, daemon.OSC)
	var idle, flooded, sent int
	for b.Loop() {
		before := daemon.Status(b).Xruns
		time.Sleep(seconds * time.Second)
		between, began := daemon.Status(b).Xruns, time.Now()
		for millisecond := range seconds * 1000 {
			time.Sleep(time.Until(began.Add(time.Duration(millisecond) * time.Millisecond)))
			for range burst {
				sent++
				client.Send(b, "/dssi/synth/control", offsetPort, float32(sent)/(1<<24))
			}
		}
		testrig.Eventually(b, "the last value holds", func() bool { return daemon.Plugin(b, "synth").Controls["Offset"] == float32(sent)/(1<<24) })
		idle, flooded = idle+between-before, flooded+daemon.Status(b).Xruns-between
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(idle), "idle-xruns")
	b.ReportMetric(float64(flooded), "flooded-xruns")
}

// cycleCost returns microseconds a cycle.
func cycleCost(b *testing.B, daemon *testrig.Daemon) (length, processor float64) {
	const samples = 10
	time.Sleep(time.Second) // the load is a moving average
	engines, cycle := daemon.Children(), float64(*period)/rate*1e6
	began, spent := time.Now(), processorTime(engines)
	for range samples {
		time.Sleep(200 * time.Millisecond)
		length += daemon.Status(b).Load * cycle / samples
	}
	return length, float64(processorTime(engines)-spent) / float64(time.Since(began)) * cycle
}

func processorTime(pids []int) (total time.Duration) {
	for _, pid := range pids {
		threads, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", pid))
		for _, thread := range threads {
			var spent time.Duration
			text, _ := os.ReadFile(thread) // a thread may end at any time
			_, _ = fmt.Sscan(string(text), &spent)
			total += spent
		}
	}
	return total
}
