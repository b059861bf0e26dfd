package oscapi

import (
	"maps"
	"math/rand/v2"
	"testing"

	"dssihost/internal/control"
	"dssihost/osc"
)

// However changes, the subscriber's own among them, and sending take turns,
// the subscriber ends up showing what the host has.
func TestASubscriberEndsInTheHostsState(t *testing.T) {
	for seed := range uint64(2000) {
		random := rand.New(rand.NewPCG(seed, 0))
		var box outbox
		host, screen := map[int]float64{}, map[int]float64{}
		apply := func(ports map[int]float64, change control.Change) {
			if change.Kind == control.ChangeProgram {
				ports[0], ports[1] = float64(change.Number), float64(change.Number)
			} else {
				ports[change.Port] = change.Value
			}
		}
		deliver := func() bool {
			message, found := box.take()
			if found && message.Path == "/program" {
				apply(screen, control.Change{Kind: control.ChangeProgram, Number: int(message.Args[1].(osc.Int32))})
			} else if found {
				apply(screen, control.Change{Port: int(message.Args[0].(osc.Int32)), Value: float64(message.Args[1].(osc.Float32))})
			}
			return found
		}
		for range random.IntN(30) {
			change := control.Change{Kind: control.ChangeControl, Port: random.IntN(3), Value: float64(random.IntN(4))}
			if random.IntN(3) == 0 {
				change = control.Change{Kind: control.ChangeProgram, Number: random.IntN(4)}
			}
			before := maps.Clone(host)
			switch random.IntN(3) {
			case 0:
				deliver()
			case 1:
				apply(screen, change)
				apply(host, change)
				box.overtake(change)
			case 2:
				apply(host, change)
				box.add(change)
			}
			for port := range 3 {
				if change.Kind == control.ChangeProgram && host[port] != before[port] {
					box.add(control.Change{Kind: control.ChangeControl, ByProgram: true, Port: port, Value: host[port]})
				}
			}
		}
		for deliver() {
		}
		if !maps.Equal(host, screen) || box.load != 0 {
			t.Fatalf("seed %d: the host has %v and the screen %v, with a load of %d left", seed, host, screen, box.load)
		}
	}
}

func TestASubscriberFarBehindGetsTheWholeStateInstead(t *testing.T) {
	var box outbox
	box.push(showMessage)
	for number := range 100000 {
		box.add(control.Change{Kind: control.ChangeProgram, Number: number})
	}
	if !box.stale || !box.show || box.load > maxOutboxLoad {
		t.Errorf("stale is %v, show is %v and the load is %d", box.stale, box.show, box.load)
	}
}
