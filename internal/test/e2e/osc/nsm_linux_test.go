package osc

import (
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"

	"dssihost/internal/test/testrig"
)

// manage starts dssihost as a session manager would, and tells it to open folder.
func manage(t *testing.T, env testrig.Env, folder string, args ...string) (*testrig.OSCClient, *testrig.Daemon) {
	t.Helper()
	manager := testrig.ListenOSC(t)
	command := append(slices.Clone(env), "NSM_URL="+manager.URL()+"/").Command(t, args...)
	daemon := &testrig.Daemon{Process: testrig.Start(t, command)}
	manager.Await(t, "/nsm/server/announce", "dssihost", ":dirty:", command.Args[0], 1, 1, command.Process.Pid)
	manager.Send(t, "/reply", "/nsm/server/announce", "Hello", "Mock", ":server-control:")
	manager.Send(t, "/nsm/client/open", folder, "dssihost", "dssihost.nTEST")
	return manager, daemon
}

func TestAManagedSessionIsOpenedSavedAndOpenedAgain(t *testing.T) {
	t.Parallel()
	jack, folder := testrig.StartJACK(t, testrig.JACKOptions{}), filepath.Join(t.TempDir(), "dssihost.nTEST")
	manager, daemon := manage(t, jack.Env, folder, "run", "--osc", "0", "--http", "0", panelSession(t))
	manager.Await(t, "/reply", "/nsm/client/open")
	if ports := jack.Ports(t); !slices.Contains(ports, "dssihost.nTEST:out_1") {
		t.Errorf("once open, the ports are %v", ports)
	}
	daemon.AwaitReady(t)
	testrig.DialOSC(t, daemon.OSC).Send(t, "/dssi/a/set", "Level", 0.75)
	manager.Await(t, "/nsm/client/is_dirty")
	manager.Send(t, "/nsm/client/save")
	manager.Await(t, "/reply", "/nsm/client/save")
	manager.Await(t, "/nsm/client/is_clean")
	awaitFile(t, filepath.Join(folder, "session.yaml"), "Level: 0.75")
	testrig.DialOSC(t, daemon.OSC).Send(t, "/dssi/b/set", "Level", 0.25)
	manager.Await(t, "/nsm/client/is_dirty")
	if code := daemon.Stop(t, syscall.SIGTERM); code != 0 {
		t.Errorf("the exit code is %d", code)
	}

	// A manager knows only the program's name.
	manager, daemon = manage(t, jack.Env, folder)
	manager.Await(t, "/reply", "/nsm/client/open")
	daemon.AwaitReady(t)
	awaitValue(t, daemon, "a", "Level", 0.75)
	awaitValue(t, daemon, "b", "Level", 0.25)
	manager.Await(t, "/nsm/client/is_dirty")
}

// jackpatch only adds what it has saved, so it could not undo a default connection.
func TestAManagedSessionGetsOnlyItsSavedAndWrittenConnections(t *testing.T) {
	t.Parallel()
	const left, right = "dssihost.nTEST:out_1", "dssihost.nTEST:out_2"
	jack, folder := testrig.StartJACK(t, testrig.JACKOptions{}), filepath.Join(t.TempDir(), "dssihost.nTEST")
	_, daemon := manage(t, jack.Env, folder, "run", "--osc", "0", "--http", "0")
	daemon.AwaitReady(t)
	jack.Run(t, "jack_property", "--client", "--list", "dssihost.nTEST-patchbay") // fails if there is no such client
	if peers := slices.Concat(jack.Peers(t, left), jack.Peers(t, right)); len(peers) > 0 {
		t.Errorf("it connected itself to %v", peers)
	}

	jack.Connect(t, left, "system:playback_2")
	testrig.Must(t, os.WriteFile(filepath.Join(folder, "session.yaml"), []byte(`{tracks: [], connect: [{from: out_2, to: "system:playback_1"}]}`), 0o644))
	daemon.Signal(syscall.SIGHUP)
	jack.AwaitPeers(t, right, "system:playback_1")
	jack.AwaitPeers(t, left, "system:playback_2")
}

func TestANewManagedSessionIsEmptyAndABrokenOneIsReported(t *testing.T) {
	t.Parallel()
	folder, args := filepath.Join(t.TempDir(), "new"), []string{"run", "--driver", "null", "--osc", "0", "--http", "0"}
	manager, daemon := manage(t, nil, folder, args...)
	manager.Await(t, "/reply", "/nsm/client/open")
	daemon.AwaitReady(t)
	if status := daemon.Status(t); len(status.Tracks) != 0 || status.Name != "dssihost.nTEST" {
		t.Errorf("%s has the tracks %v", status.Name, status.Tracks)
	}
	daemon.Stop(t, syscall.SIGTERM)

	if err := os.WriteFile(filepath.Join(folder, "session.yaml"), []byte("trakcs: []\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	manager, daemon = manage(t, nil, folder, args...)
	manager.Await(t, "/error", "/nsm/client/open")
	if code := daemon.Wait(t); code != 1 {
		t.Errorf("the exit code is %d", code)
	}
}
