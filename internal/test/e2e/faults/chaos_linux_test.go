package faults

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"sync"
	"syscall"
	"testing"
	"time"

	"dssihost/internal/control"
	"dssihost/internal/test/testrig"
)

var (
	chaosSeed  = flag.Uint64("chaos.seed", 1, "picks the edits and kills")
	chaosKills = flag.Int("chaos.kills", 6, "how many processes are killed")
)

func TestKillsDuringEditsLeaveARigThatPlays(t *testing.T) {
	t.Parallel()
	s := startShow(t, nil, onNull(testrig.WriteSession(t, `tracks:
  - {name: left, pan: -1, plugins: [{id: good, plugin: $source, controls: {Level: 0.25}}]}
  - {name: a, pan: 1, plugins: [{id: one, plugin: $multi, controls: {Offset: 0.5}}, {id: bad, plugin: $faulty, controls: {Gain: 0.5}}]}
  - {name: b, pan: 1, plugins: [{id: two, plugin: $multi, controls: {Offset: 0.125}, isolate: true}]}
  - {name: spare}
`))...)
	ids := []string{"good", "one", "two", "bad"}
	done := make(chan struct{})
	var editors sync.WaitGroup
	for editor := range uint64(3) {
		editors.Go(func() {
			for random := rand.New(rand.NewPCG(*chaosSeed, editor)); ; {
				select {
				case <-done:
					return
				case <-time.After(10 * time.Millisecond):
					s.editAtRandom(t, random, ids[random.IntN(len(ids))])
				}
			}
		})
	}
	stop := sync.OnceFunc(func() {
		close(done)
		editors.Wait()
	})
	defer stop()
	random := rand.New(rand.NewPCG(*chaosSeed, 99))
	for range *chaosKills {
		time.Sleep(time.Duration(random.IntN(400)) * time.Millisecond)
		if children := s.Children(); len(children) > 0 {
			_ = syscall.Kill(children[random.IntN(len(children))], syscall.SIGKILL) // it may have just ended
		}
	}
	stop()
	for _, id := range ids {
		testrig.Eventually(t, id+" plays", func() bool {
			state := s.Plugin(t, id).State
			if state == control.PluginOff {
				s.Do(t, http.MethodPost, "plugins/"+id+"/restart", "")
			}
			return state == control.PluginRunning
		})
	}
	s.awaitLevels(t, goodLevel, 0.375)
	s.awaitLog(t, "playing on")
	testrig.Eventually(t, "each process runs a plugin", func() bool {
		status := s.Status(t)
		pids := map[int]bool{status.Engine.PID: true}
		for _, plugin := range status.Plugins {
			pids[plugin.PID] = true
		}
		return len(s.Children()) == len(pids)
	})
}

// editAtRandom makes an edit that leaves the sound as it is. It may be refused.
func (s show) editAtRandom(t *testing.T, random *rand.Rand, id string) {
	switch random.IntN(6) {
	case 0:
		s.Request(t, http.MethodPut, "plugins/"+id+"/isolation", fmt.Sprintf(`{"isolated": %v}`, random.IntN(2) == 0))
	case 1:
		s.Request(t, http.MethodPost, "plugins/"+id+"/restart", "")
	case 2:
		s.configure(t, id, "sleep", fmt.Sprint(random.IntN(50)))
	case 3:
		s.Request(t, http.MethodPost, "panic", "")
	case 4:
		s.Request(t, http.MethodPost, "plugins", `{"plugin": "amp.so:amp_mono", "track": "spare", "id": "extra", "isolated": true}`)
	default:
		s.Request(t, http.MethodDelete, "plugins/extra", "")
	}
}
