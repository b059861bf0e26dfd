package cli

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"dssihost/internal/test/testrig"
)

func TestTheReadyLineIsAllOfStandardOutput(t *testing.T) {
	chatty := testrig.CompileC(t, "testdata/chatty.c", "-shared", "-fPIC")
	plugin := filepath.Join(t.TempDir(), "chatty.so")
	if err := os.Symlink(chatty, plugin); err != nil {
		t.Fatal(err)
	}
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		d := testrig.StartDaemon(t, "--driver", "null", "--osc", "OFF", plugin)
		if code := d.Stop(t, signal); code != 0 {
			t.Errorf("%v ended it with %d", signal, code)
		}
		if got, want := d.Stdout.String(), "ready osc=off http="+d.HTTP+"\n"; got != want {
			t.Errorf("it printed %q, want %q", got, want)
		}
		if !strings.Contains(d.Stderr.String(), "chatty was instantiated") {
			t.Error("what the plugin printed is lost")
		}
	}
}

func TestBarePluginsFormOneChainUnderTheFlags(t *testing.T) {
	command := testrig.Env(nil).Command(t, strings.Fields(
		"run hexter valve_1209.so /usr/lib/ladspa/gverb_1216.so valve_1209.so:valve "+
			"--osc 127.0.0.1:0 --http 127.0.0.1:0 --driver NULL --name chain --rate 44100 --period 512 --threads 1")...)
	command.Dir = t.TempDir()
	d := &testrig.Daemon{Process: testrig.Start(t, command)}
	d.AwaitReady(t)
	status := d.Status(t)
	got := fmt.Sprintln(status.Name, status.Driver, status.Rate, status.Period, status.Engine.Threads, len(status.Tracks))
	for _, plugin := range status.Plugins {
		got += fmt.Sprintln(plugin.ID, plugin.State)
	}
	if want := "chain null 44100 512 1 1\nhexter running\nvalve running\ngverb running\nvalve_2 running\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	if set := testrig.Run(t, "ctl", "--url", d.HTTP, "set", "hexter/Volume", "-3"); set.Code != 0 {
		t.Errorf("got %+v", set)
	}
	d.Stop(t, syscall.SIGTERM)
	if left, _ := os.ReadDir(command.Dir); len(left) > 0 {
		t.Errorf("a chain with no session file left %v behind", left)
	}
}

// A network of its own leaves the machine's default ports alone.
func TestDefaultAddressesMoveWhenTaken(t *testing.T) {
	const script = `ip link set lo up; mkfifo first second
		"$0" run hexter --driver null >first & one=$!; read -r line <first; echo "$line"
		"$0" run hexter --driver null >second & two=$!; read -r line <second; echo "$line"
		kill $one $two; wait`
	command := testrig.Env(nil).Command(t)
	command.Path, command.Dir = testrig.Need(t, "unshare"), t.TempDir()
	command.Args = []string{"unshare", "--net", "--map-root-user", "sh", "-ec", script, testrig.Binary(t)}
	command.Env = append(command.Env, "PATH="+filepath.Dir(testrig.Need(t, "ip"))+":/usr/bin:/bin")
	both := testrig.Start(t, command)
	if code := both.Wait(t); code != 0 {
		t.Fatalf("it ended with %d", code)
	}
	var osc, http int
	const form = "ready osc=osc.udp://127.0.0.1:7770/ http=http://127.0.0.1:7771/\n" +
		"ready osc=osc.udp://127.0.0.1:%d/ http=http://127.0.0.1:%d/\n"
	if _, err := fmt.Sscanf(both.Stdout.String(), form, &osc, &http); err != nil || osc == 7770 || http == 7771 || osc*http == 0 {
		t.Errorf("they printed %q (%v)", both.Stdout.String(), err)
	}
}

func TestATakenExplicitAddressIsAnError(t *testing.T) {
	udp, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer udp.Close()
	tcp, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer tcp.Close()
	for flag, address := range map[string]string{"--osc": udp.LocalAddr().String(), "--http": tcp.Addr().String()} {
		got := testrig.Run(t, append(strings.Fields(quietly), "hexter", flag, address)...)
		if got.Code != 1 || got.Stdout != "" || !strings.Contains(got.Stderr, address) || !strings.Contains(got.Stderr, "give "+flag+" another") {
			t.Errorf("%s gave %+v", flag, got)
		}
	}
}

func TestCtlFindsADaemonByTheNameThatAReloadGaveIt(t *testing.T) {
	env := testrig.Env{"DSSIHOST_RUNTIME_DIR=" + t.TempDir()}
	path := testrig.WriteFile(t, "rig.yaml", "name: before\ntracks: [{plugins: [hexter]}]")
	d := env.StartDaemon(t, "--driver", "null", path)
	finds := func(name string) bool { return env.Run(t, "ctl", "--name", name, "status").Code == 0 }
	if !finds("before") {
		t.Fatal("it is not found by its first name")
	}
	rewrite(t, path, "name: after\ntracks: [{plugins: [hexter]}]")
	d.Signal(syscall.SIGHUP)
	testrig.Eventually(t, "it is found by its new name", func() bool { return finds("after") })
	if finds("before") {
		t.Error("the old name still finds it")
	}
	if got := env.Run(t, "ctl", "quit"); got.Code != 0 || d.Wait(t) != 0 {
		t.Errorf("quit gave %+v", got)
	}
	if got := strings.Count(d.Stdout.String(), "ready"); got != 1 {
		t.Errorf("it was ready %d times", got)
	}
}

func rewrite(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}
