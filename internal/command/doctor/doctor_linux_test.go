package doctor

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"dssihost/internal/plugin/catalog"
	"dssihost/internal/test/testrig"
)

// TestMain lets the tests run doctor as a process, as C libraries read their environment once.
func TestMain(m *testing.M) {
	switch {
	case len(os.Args) > 1 && os.Args[1] == catalog.ChildCommand:
		os.Exit(catalog.ServeScan(os.Args[2:]))
	case len(os.Args) > 1 && os.Args[1] == "doctor":
		command := Command()
		command.SetArgs(os.Args[2:])
		command.SilenceUsage = true
		if command.Execute() != nil {
			os.Exit(1)
		}
		os.Exit(0)
	}
	os.Exit(m.Run())
}

// examine runs doctor beside a server, which need not run, with no sound card.
func examine(t *testing.T, server *testrig.JACK, env ...string) (findings []finding, code int) {
	t.Helper()
	command := server.Command(t, os.Args[0], "doctor", "--json")
	command.Env = append(command.Env, "XDG_CACHE_HOME="+t.TempDir(), "LV2_PATH="+t.TempDir(), "ALSA_CONFIG_PATH="+testrig.WriteFile(t, "alsa.conf", ""))
	command.Env = append(command.Env, env...)
	process := testrig.Start(t, command)
	code = process.Wait(t)
	if err := json.Unmarshal([]byte(process.Stdout.String()), &findings); err != nil {
		t.Fatalf("%v\n%s", err, process.Stdout.String())
	}
	for _, f := range findings {
		if (f.Status == fine) != (f.Fix == "") {
			t.Errorf("a fix belongs to every problem and to nothing else: %+v", f)
		}
	}
	return findings, code
}

func expect(t *testing.T, findings []finding, check string, status verdict, text string) {
	t.Helper()
	if !slices.ContainsFunc(findings, func(f finding) bool {
		return f.Check == check && f.Status == status && strings.Contains(f.Detail+"\n"+f.Fix, text)
	}) {
		t.Errorf("no %s finding on %s with %q in %+v", status, check, text, findings)
	}
}

func TestAMachineThatPlays(t *testing.T) {
	good, bad := filepath.Dir(testrig.Plugin(t, "probe")), testrig.WriteFile(t, "broken.so", "text")
	findings, code := examine(t, testrig.StartJACK(t, testrig.JACKOptions{Rate: 44100}),
		"DSSI_PATH="+good, "LADSPA_PATH=/no/such/folder:"+filepath.Dir(bad))
	expect(t, findings, "JACK", fine, "44100 Hz")
	expect(t, findings, "plugin folder", fine, good+" gives 1")
	expect(t, findings, "plugin folder", warning, "LADSPA_PATH names /no/such/folder")
	expect(t, findings, "library", warning, bad+": file too short")
	expect(t, findings, "plugins", fine, "1 DSSI and 0 LADSPA")
	if code != 0 {
		t.Errorf("exit code %d", code)
	}
}

func TestAMachineWithNothing(t *testing.T) {
	empty := t.TempDir()
	findings, code := examine(t, testrig.ReserveJACK(t), "DSSI_PATH="+empty, "LADSPA_PATH="+empty)
	expect(t, findings, "JACK", failure, "jackd -R")
	expect(t, findings, "ALSA", failure, "dssihost devices")
	expect(t, findings, "plugins", failure, "none in "+empty)
	if code != 1 {
		t.Errorf("exit code %d", code)
	}
}

func TestLV2IsCountedAndItsLibraryNamed(t *testing.T) {
	lv2 := testrig.NewLV2(t, "eg-amp.lv2")
	damaged := filepath.Join(lv2.Folder, "damaged.lv2")
	testrig.Must(t, os.Mkdir(damaged, 0o755))
	env := append(lv2.Env, "DSSI_PATH="+filepath.Dir(testrig.Plugin(t, "probe")), "LADSPA_PATH="+t.TempDir())
	findings, _ := examine(t, testrig.ReserveJACK(t), env...)
	expect(t, findings, "LV2", fine, "lilv")
	expect(t, findings, "plugin folder", fine, lv2.Folder+" gives 1")
	expect(t, findings, "library", warning, damaged+": its manifest.ttl cannot be read")
	expect(t, findings, "plugins", fine, "1 LV2, 1 DSSI and 0 LADSPA")

	noLilv := "LD_LIBRARY_PATH=" + filepath.Dir(testrig.WriteFile(t, "liblilv-0.so.0", ""))
	findings, _ = examine(t, testrig.ReserveJACK(t), append(env, noLilv)...)
	expect(t, findings, "LV2", warning, "install the package liblilv-0-0")
	expect(t, findings, "plugins", fine, "1 DSSI and 0 LADSPA")
}

func TestLimitsComeWithTheirFixes(t *testing.T) {
	findings := []finding{
		judgeRealTime(0, unix.EPERM), judgeRealTime(95, unix.EPERM), judgeRealTime(0, nil),
		judgeMemoryLock(8 << 20), judgeMemoryLock(unix.RLIM_INFINITY), judgeGovernor("powersave"),
	}
	expect(t, findings[:1], "real-time", warning, "@audio - rtprio 95")
	expect(t, findings[1:2], "real-time", warning, "control group")
	expect(t, findings[2:3], "real-time", fine, "allowed")
	expect(t, findings[3:4], "memory lock", warning, "8192 KiB")
	expect(t, findings[4:5], "memory lock", fine, "unlimited")
	expect(t, findings, "CPU speed", warning, "-g performance")
}

func TestTextPutsEachFixUnderItsProblem(t *testing.T) {
	var out bytes.Buffer
	err := writeText(&out, []finding{{"JACK", fine, "runs", ""}, {"library", warning, "a\nb", "remove it"}})
	want := "ok    JACK           runs\nwarn  library        a\\nb\n                fix: remove it\n"
	if err != nil || out.String() != want {
		t.Errorf("got\n%s", out.String())
	}
}
