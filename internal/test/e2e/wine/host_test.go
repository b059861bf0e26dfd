//go:build wine

package wine

import (
	"encoding/binary"
	"io"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

const twoTracks = `
name: stage
tracks:
  - {name: a, pan: -1, plugins: [{plugin: "signals.dll:pattern"}]}
  - {name: b, pan: 1, plugins: [{plugin: keys}, {id: culprit, plugin: faulty}]}
`

func expect(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%s", part, text)
		}
	}
}

func TestListInfoAndCheck(t *testing.T) {
	expect(t, succeed(t, "list"), "signals.dll:keys", "faulty.dll:faulty", "level2.dll:arp")
	expect(t, succeed(t, "info", `C:\my éffects\faulty.dll`), "Gain", "3600", "Plain")
	expect(t, succeed(t, "info", `C:\synths\signals.dll:keys`), "Struck")
	succeed(t, "check", windowsPath(testrig.WriteFile(t, "rig.yaml", strings.ReplaceAll(twoTracks, "\n", "\r\n"))))
	wrong := searchPaths.Run(t, "check", windowsPath(testrig.WriteFile(t, "rig.yaml", "tracks: [{plugins: [{plugin: faulty, controls: {Gian: 1}}]}]")))
	expect(t, wrong.Stdout+wrong.Stderr, "Gian", "Gain")
	if wrong.Code != 1 {
		t.Errorf("exit code %d", wrong.Code)
	}
}

func TestRenderIsExact(t *testing.T) {
	// Key 64 is struck after 96 ticks, which is half a second.
	notes := testrig.WriteFile(t, "notes.mid", "MThd\x00\x00\x00\x06\x00\x00\x00\x01\x00\x60MTrk\x00\x00\x00\x0c\x60\x90\x40\x64\x60\x80\x40\x00\x00\xff\x2f\x00")
	out := testrig.WriteFile(t, "out.wav", "an older render")
	succeed(t, "render", windowsPath(testrig.WriteFile(t, "rig.yaml", twoTracks)), "--midi", windowsPath(notes), "--tail", "0", "-o", windowsPath(out))
	file, err := os.ReadFile(out)
	if err != nil {
		t.Fatal(err)
	}
	_, data, _ := strings.Cut(string(file), "data")
	var channels [2][]float64
	for i := range len(data[4:]) / 4 {
		channels[i%2] = append(channels[i%2], float64(math.Float32frombits(binary.LittleEndian.Uint32([]byte(data[4+4*i:][:4])))))
	}
	testrig.CheckPattern(t, channels[0], 47999)
	if at := slices.Index(channels[1], 0.5); at != 24000 {
		t.Errorf("the note is at frame %d", at)
	}
}

func TestACrashInARenderNamesThePlugin(t *testing.T) {
	r := append(testrig.Env{"FAULTY=run:segv"}, searchPaths...).Run(t, "render", "pattern", "faulty", "--tail", "1", "-o", windowsPath(t.TempDir()+"/out.wav"))
	expect(t, r.Stderr, "faulty")
	if r.Code != 1 || strings.Contains(r.Stderr, "goroutine") {
		t.Errorf("%+v", r)
	}
}

func TestStateCtlAndThePage(t *testing.T) {
	r := startRig(t, "", twoTracks)
	if status := r.Status(t); status.Driver != "asio" || !status.Engine.RealTime {
		t.Errorf("auto took %s, real time %v", status.Driver, status.Engine.RealTime)
	}
	response, err := http.Get(r.HTTP)
	if err != nil {
		t.Fatal(err)
	}
	page, _ := io.ReadAll(response.Body)
	response.Body.Close()
	expect(t, string(page), "<title>", "<script")

	if set := (testrig.Env{r.registry()}).Run(t, "ctl", "set", "culprit/Gain", "0.25"); set.Code != 0 {
		t.Fatalf("ctl did not find the daemon by itself: %+v", set)
	}
	r.await("the state is saved", func() bool {
		state, _ := os.ReadFile(filepath.Join(filepath.Dir(r.session), "rig.state.yaml"))
		return strings.Contains(string(state), "0.25")
	})
	r.Stop(t, syscall.SIGKILL)
	r.await("the engine follows its supervisor", func() bool { return strings.HasSuffix(r.Log(), "release\n") })

	r.launch()
	r.AwaitReady(t)
	expect(t, r.ctl("get", "culprit/Gain"), "0.25")
	r.ctl("save")
	saved, _ := os.ReadFile(r.session)
	expect(t, string(saved), "0.25")
	if code := r.Stop(t, syscall.SIGINT); code != 0 { // Wine makes it a Ctrl-C
		t.Errorf("exit code %d", code)
	}
}

func TestTheNullClockKeepsTime(t *testing.T) {
	r := startRig(t, "", "audio: {driver: \"null\"}"+twoTracks)
	r.ctl("note", "60")
	r.await("the note is played", func() bool { return r.PortValue(t, "keys", "Struck") == 1 })
}

func TestTheEngineRecoversAndNamesThePlugin(t *testing.T) {
	for fault, says := range map[string]string{
		"run:segv": "crashed (access violation)", "run:abort": "crashed (aborted)", "run:exit": "called exit",
		"run:hang": "hung", "configure:segv": "crashed (access violation) in configure",
		"run:overflow": "", // Wine may end only the thread, which looks like a hang
	} {
		t.Run(fault, func(t *testing.T) {
			r := startRig(t, "", twoTracks)
			r.ctl("set", "culprit/Gain", "0.25")
			r.Write("once", "")
			searchPaths.Run(t, "ctl", "--url", r.HTTP, "configure", "culprit", "fault", fault)
			r.awaitStarts(2)
			expect(t, r.Stderr.String(), "culprit (faulty.dll:faulty) "+says)
			r.await("the plugin is back", func() bool { return r.Plugin(t, "culprit").State == control.PluginRunning })
			r.checkPattern()
			if gain := r.Plugin(t, "culprit").Controls["Gain"]; gain != 0.25 {
				t.Errorf("the gain is %v", gain)
			}
		})
	}
}

func TestAPluginThatKeepsFailingIsSwitchedOff(t *testing.T) {
	r := newRig(t, "", twoTracks)
	r.launch("FAULTY=run:segv", "FAULTY_ONCE=")
	r.AwaitReady(t)
	r.await("it is off", func() bool { return r.Plugin(t, "culprit").State == control.PluginOff && r.Status(t).Waiting == "" })
	r.checkPattern()
}

func TestWhatIsForLinuxSaysSo(t *testing.T) {
	r := startRig(t, "", "tracks: [{plugins: [{plugin: pattern, isolate: true}]}]")
	r.awaitLog("Linux")
	r.checkPattern()
	for _, refused := range []testrig.Result{
		searchPaths.Run(t, "run", "--osc", "off", "--http", "off", "--driver", "alsa", "pattern"),
		append(testrig.Env{"NSM_URL=osc.udp://127.0.0.1:9/"}, searchPaths...).Run(t, "run", "--osc", "off", "--http", "off", windowsPath(r.session)),
	} {
		expect(t, refused.Stderr, "Linux")
	}
}

func TestWorkersJoinMMCSS(t *testing.T) {
	r := newRig(t, "", twoTracks)
	r.launch("WINEDEBUG=-all,+avrt") // Wine then prints each call
	r.awaitLog(`AvSetMmThreadCharacteristicsW (L"Pro Audio"`)
}
