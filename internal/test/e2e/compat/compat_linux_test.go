package compat

import (
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/google/go-cmp/cmp"

	"dssihost/internal/sys/child"
	"dssihost/internal/test/testrig"
	"dssihost/osc"
)

const amp = "/usr/lib/ladspa/amp.so"

func awaitReady(t *testing.T, host *testrig.Process) *testrig.Process {
	t.Helper()
	testrig.Eventually(t, "the host is ready", func() bool {
		if host.Exited() {
			t.Fatal("the host has ended")
		}
		return strings.Contains(host.Stdout.String(), "host: Ready\n")
	})
	return host
}

func startOurs(t *testing.T, env testrig.Env, args ...string) *testrig.Process {
	t.Helper()
	return awaitReady(t, testrig.Start(t, env.Command(t, append([]string{"jack-dssi-host"}, args...)...)))
}

func startOriginal(t *testing.T, jack *testrig.JACK, args ...string) *testrig.Process {
	t.Helper()
	testrig.Need(t, "jack-dssi-host")
	command := jack.Command(t, "stdbuf", append([]string{"-oL", "jack-dssi-host"}, args...)...)
	command.Env = append(command.Env, "DISPLAY=", "LD_PRELOAD="+testrig.CompileC(t, "testdata/mute_sequencer.c", "-shared", "-fPIC"))
	return awaitReady(t, testrig.Start(t, command))
}

var printedURL = regexp.MustCompile(`\njack-dssi-host: OSC URL is:\n(osc\.udp://\S+)\n\n`)

func urls(t *testing.T, host *testrig.Process) (urls []osc.URL) {
	t.Helper()
	for _, match := range printedURL.FindAllStringSubmatch(host.Stdout.String(), -1) {
		url, err := osc.ParseURL(match[1])
		if err != nil {
			t.Fatal(err)
		}
		url.Host = "127.0.0.1"
		urls = append(urls, url)
	}
	return urls
}

// appearance is what scripts and patchbays see of a host.
type appearance struct {
	Links  map[string][]string // by audio port
	Paths  []string
	States map[string][]osc.Message // the answer to /update, by path
}

func look(t *testing.T, jack *testrig.JACK, host *testrig.Process) appearance {
	t.Helper()
	seen := appearance{Links: map[string][]string{}, States: map[string][]osc.Message{}}
	var port string
	for line := range strings.Lines(jack.Run(t, "jack_lsp", "-c")) {
		if peer, indented := strings.CutPrefix(strings.TrimSuffix(line, "\n"), "   "); indented {
			seen.Links[port] = append(seen.Links[port], peer)
		} else {
			port, seen.Links[peer] = peer, nil
		}
	}
	maps.DeleteFunc(seen.Links, func(port string, _ []string) bool {
		return strings.HasPrefix(port, "system:") || strings.Contains(port, ":midi_")
	})
	for _, url := range urls(t, host) {
		client := testrig.DialOSC(t, url.String())
		client.Send(t, url.Path+"/update", client.URL()+"/gui")
		// The original sends a program, or does not, by a race.
		seen.States[url.Path] = slices.DeleteFunc(client.Await(t, "/gui/show"), func(m osc.Message) bool { return m.Path == "/gui/program" })
		seen.Paths = append(seen.Paths, url.Path)
	}
	return seen
}

// nearly allows for defaults that are rounded differently.
func nearly(a, b osc.Float32) bool { return math.Abs(float64(a-b)) <= 1e-6*math.Abs(float64(a+b)) }

func TestItLooksLikeTheOriginal(t *testing.T) {
	for name, args := range map[string][]string{
		"one":         {"hexter.so"},
		"several":     {"-2", "xsynth-dssi.so", amp + ":amp_stereo", "hexter.so", "xsynth-dssi.so"},
		"named":       {"-c", "my rig", "-2", amp + ":amp_stereo", "less_trivial_synth.so", "/usr/lib/ladspa/delay.so"},
		"unconnected": {"-a", "-2", "/usr/lib/ladspa/sine.so"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			args := append([]string{"-p", t.TempDir()}, args...)
			jack := testrig.StartJACK(t, testrig.JACKOptions{})
			original := startOriginal(t, jack, args...)
			want := look(t, jack, original)
			original.Stop(t, syscall.SIGTERM)
			if len(want.Links) == 0 || len(want.Paths) == 0 {
				t.Fatalf("the original shows only %+v", want)
			}
			ours := startOurs(t, jack.Env, args...)
			if diff := cmp.Diff(want, look(t, jack, ours), cmp.Comparer(nearly)); diff != "" {
				t.Errorf("(-original +ours)\n%s", diff)
			}
			if code := ours.Stop(t, syscall.SIGHUP); code != 0 {
				t.Errorf("the exit code is %d", code)
			}
		})
	}
}

func TestEachInstanceHasItsChannelAndItsPorts(t *testing.T) {
	t.Parallel()
	jack := testrig.StartJACK(t, testrig.JACKOptions{Sync: true})
	host := startOurs(t, jack.Env, "-n", "-a", "-c", "rig", "-2", testrig.Plugin(t, "panel"), amp)
	probe := jack.StartProbe(t, 3)
	for from, to := range map[string]string{
		"probe-out:midi_out": "rig:midi_in", "probe-out:out_1": "rig:in_0",
		"rig:out_0": "probe-in:in_1", "rig:out_1": "probe-in:in_2", "rig:out_2": "probe-in:in_3",
	} {
		jack.Connect(t, from, to)
	}
	if program := testrig.DialOSC(t, urls(t, host)[0].String()).Update(t, "chan00")[2]; program.Path != "/chan00/program" {
		t.Errorf("in place of the first program comes %v", program)
	}
	heard := probe.Play(t, testrig.Script{
		Frames: 4800, Audio: [][]float32{testrig.Impulse(4800, 3000)},
		MIDI: []testrig.Message{{Frame: 1024, Data: []byte{0x91, 60, 100}}, {Frame: 2048, Data: []byte{0x90, 60, 100}}},
	})
	for port, frame := range []int{2048, 1024, 3000} {
		if onsets := testrig.Onsets(heard.Audio[port]); !slices.Equal(onsets, []int{frame}) {
			t.Errorf("out_%d starts to sound at %v, not at %d", port, onsets, frame)
		}
	}
}

func TestItEndsWithItsLastGUI(t *testing.T) {
	t.Parallel()
	display, jack := testrig.StartDisplay(t), testrig.StartJACK(t, testrig.JACKOptions{})
	host := startOurs(t, append(display.Env, jack.Env...), "hexter.so", "less_trivial_synth.so")
	window, second := display.AwaitWindow(t, "hexter channel 0"), urls(t, host)[1]
	if output, err := child.Command(testrig.Need(t, "dssi_osc_send"), "-e", second.String()).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	testrig.DialOSC(t, second.String()).Update(t, "chan01") // it still answers
	display.Do(t, "windowfocus", "--sync", window)
	testrig.Eventually(t, "the host ends", func() bool {
		display.Do(t, "key", "ctrl+q", "sleep", "0.1")
		return host.Exited()
	})
	if code := host.Wait(t); code != 0 {
		t.Errorf("the exit code is %d", code)
	}
}

func TestLinksRunItAndATakenNameGetsANumber(t *testing.T) {
	t.Parallel()
	jack, folder := testrig.StartJACK(t, testrig.JACKOptions{}), t.TempDir()
	for name, args := range map[string][]string{"jack-dssi-host": {"less_trivial_synth.so"}, "less_trivial_synth": nil} {
		command := jack.Env.Command(t, args...)
		link := filepath.Join(folder, name)
		if err := os.Symlink(command.Path, link); err != nil {
			t.Fatal(err)
		}
		command.Path, command.Args[0] = link, link
		awaitReady(t, testrig.Start(t, command))
	}
	for _, client := range []string{"Less Trivial synth", "Less Trivial synth-01"} {
		jack.AwaitPeers(t, client+":Less Trivial synth out_1", "system:playback_1")
	}
}

func TestWrongCallsHaveTheOriginalsExitCodes(t *testing.T) {
	t.Parallel()
	for _, call := range []struct {
		args []string
		code int
		says string
	}{
		{nil, 2, "Usage: jack-dssi-host"},
		{[]string{"-n"}, 2, "name a plugin"},
		{[]string{"hexter.so", "-p"}, 2, "-p needs a value"},
		{[]string{"-16", "hexter.so", amp}, 2, "16 instances only"},
		{[]string{"-9223372036854775807", "hexter.so"}, 2, "16 instances only"},
		{[]string{"hexter.so:nothing"}, 1, `has no plugin "nothing"`},
		{[]string{"no-such-library.so"}, 1, "not installed"},
		{[]string{testrig.DebianLV2 + "/eg-amp.lv2"}, 1, "is an LV2 plugin"},
		{[]string{"hexter.so"}, 1, "no JACK server"},
	} {
		result := testrig.Run(t, append([]string{"jack-dssi-host"}, call.args...)...)
		if result.Code != call.code || !strings.Contains(result.Stderr, call.says) {
			t.Errorf("%v gives %+v", call.args, result)
		}
	}
}

func TestAPluginThatWillNotLoadIsAFailure(t *testing.T) {
	t.Parallel()
	jack := testrig.StartJACK(t, testrig.JACKOptions{})
	result := append(jack.Env, "FAULTY=instantiate:null").Run(t, "jack-dssi-host", testrig.Plugin(t, "faulty"))
	if result.Code != 1 || !strings.Contains(result.Stderr, "will not load") {
		t.Errorf("it gives %+v", result)
	}
}
