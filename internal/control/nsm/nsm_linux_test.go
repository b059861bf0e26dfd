package nsm

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
	"dssihost/session"
)

type fakeHost struct {
	control.Host
	unsaved, diskFull atomic.Bool
}

func (h *fakeHost) Subscribe(func(control.Change)) func() { return func() {} }
func (h *fakeHost) Status() control.Status                { return control.Status{Unsaved: h.unsaved.Load()} }

func (h *fakeHost) Save() error {
	if h.diskFull.Load() {
		return errors.New("the disk\nis full")
	}
	h.unsaved.Store(false)
	return nil
}

type joined struct {
	client *Client
	err    error
}

func announce(t *testing.T) (*testrig.OSCClient, <-chan joined) {
	manager, result := testrig.ListenOSC(t), make(chan joined, 1)
	go func() {
		client, err := Announce(manager.URL() + "/")
		result <- joined{client, err}
	}()
	manager.Await(t, announcePath, "dssihost", ":dirty:", os.Args[0], 1, 1, os.Getpid())
	return manager, result
}

func join(t *testing.T) (*testrig.OSCClient, *Client) {
	manager, result := announce(t)
	folder := filepath.Join(t.TempDir(), "my song", "dssihost.nABCD")
	manager.Send(t, "/reply", announcePath, "Hello", "Manager", ":server-control:")
	manager.Send(t, openPath, 1) // ignored
	manager.Send(t, openPath, folder, "dssihost", "dssihost.nABCD")
	got := <-result
	if got.err != nil {
		t.Fatal(got.err)
	}
	t.Cleanup(got.client.Close)
	if got.client.Name() != "dssihost.nABCD" || got.client.SessionPath() != filepath.Join(folder, "session.yaml") {
		t.Fatalf("the client is %s at %s", got.client.Name(), got.client.SessionPath())
	}
	return manager, got.client
}

func TestOpenAndSaveAreAnswered(t *testing.T) {
	manager, client := join(t)
	var host fakeHost
	host.unsaved.Store(true)
	host.diskFull.Store(true)
	client.Serve(&host)
	manager.Await(t, "/reply", openPath)
	manager.Await(t, "/nsm/client/is_dirty")
	manager.Send(t, savePath)
	manager.Await(t, "/error", savePath, errGeneral, "the disk; is full")
	host.diskFull.Store(false)
	manager.Send(t, savePath)
	manager.Await(t, "/reply", savePath)
	manager.Await(t, "/nsm/client/is_clean")
	manager.Send(t, openPath, "a", "b", "c")
	manager.Await(t, "/error", openPath, errNotNow)
}

func TestAFailedOpenIsReported(t *testing.T) {
	manager, client := join(t)
	client.Fail(errors.New("no such plugin"))
	manager.Await(t, "/error", openPath, errGeneral, "no such plugin")
}

func TestAManagerThatRefusesOrIsSilentIsAnError(t *testing.T) {
	manager, result := announce(t)
	manager.Send(t, "/error", announcePath, -6, "No session open.")
	if err := (<-result).err; err == nil || !strings.Contains(err.Error(), "No session open.") {
		t.Errorf("a refusal gives %v", err)
	}
	defer func(before time.Duration) { answerWait = before }(answerWait)
	answerWait = 10 * time.Millisecond
	for _, url := range []string{manager.URL(), "nonsense"} {
		if _, err := Announce(url); err == nil || !strings.Contains(err.Error(), "unset NSM_URL") {
			t.Errorf("%s gives %v", url, err)
		}
	}
}

func TestPrepareCreatesASessionAndReplacesNone(t *testing.T) {
	template := testrig.WriteFile(t, "rig.yaml", "tracks: [{name: keys}]\n")
	for first, tracks := range map[string]int{"": 0, template: 1} {
		client := Client{path: filepath.Join(t.TempDir(), "new", "session.yaml")}
		if err := client.Prepare(template + ".missing"); err == nil {
			t.Error("a missing template is no error")
		}
		if err := errors.Join(client.Prepare(first), client.Prepare(""), client.Prepare(template)); err != nil {
			t.Fatal(err)
		}
		if loaded, err := session.Load(client.SessionPath(), nil); err != nil || len(loaded.Tracks) != tracks {
			t.Errorf("the template %q gives %+v, %v", first, loaded, err)
		}
	}
}
