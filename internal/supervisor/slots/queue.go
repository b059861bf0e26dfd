package slots

import (
	"slices"

	"dssihost/internal/control"
	"dssihost/session"
)

// maxQueue bounds what may wait for one plugin. Past it there is room only for
// the last value of each control, and the last program.
const maxQueue = 4096

type opKind uint8

const (
	controlOp opKind = iota
	programOp
	midiOp
	configureOp
)

// op is one command that waits.
type op struct {
	kind  opKind
	port  int
	value float32

	program *session.Program
	origin  control.Origin
	// announced is set for a program that listeners have been told of.
	announced bool

	message []byte

	setting  session.Setting
	previous *session.Setting          // the key's value before it, if that is known
	place    int                       // where that stood among the keys
	answer   chan<- control.Configured // nil for a key from the session file
}

func (o *op) reply(result control.Configured) {
	if o.answer != nil {
		o.answer <- result
	}
}

// queue holds a plugin's commands, in the order given, while it loads or is in configure.
type queue struct {
	ops []op
	// How many ops there are of each kind, and for each port.
	kinds [configureOp + 1]int
	ports map[int]int
	bytes int // of configure values
}

func (q *queue) empty() bool { return len(q.ops) == 0 }

func (q *queue) full() bool { return len(q.ops) >= maxQueue }

func (q *queue) holdsControl(port int) bool { return q.ports[port] > 0 }

func (q *queue) holdsProgram() bool { return q.kinds[programOp] > 0 }

func (q *queue) holdsConfigure() bool { return q.kinds[configureOp] > 0 }

// pushValue takes a control or a program. It replaces the one before, unless a
// note or a configure call between them would notice, and there is room for both.
func (q *queue) pushValue(o op) {
	for at := len(q.ops) - 1; at >= 0 && (q.full() || q.ops[at].kind <= programOp); at-- {
		if q.ops[at].kind == o.kind && q.ops[at].port == o.port {
			q.remove(at)
			break
		}
	}
	q.add(o)
}

// pushMIDI reports false if there is no room.
func (q *queue) pushMIDI(message []byte) bool {
	if q.full() {
		return false
	}
	q.add(op{kind: midiOp, message: slices.Clone(message)})
	return true
}

// takesConfigure reports whether pushConfigure can keep to the limits.
func (q *queue) takesConfigure(key string) bool { return !q.fullForConfigure() || q.lastOfKey(key) > 0 }

// pushConfigure keeps every value, since a key can be a command. Only at the limit does it replace the one before.
func (q *queue) pushConfigure(o op) {
	o.kind = configureOp
	if q.fullForConfigure() {
		if at := q.lastOfKey(o.setting.Key); at > 0 { // the first may be under way
			replaced := q.remove(at)
			replaced.reply(control.Configured{})
			o.previous, o.place = replaced.previous, replaced.place
		}
	}
	q.add(o)
}

func (q *queue) fullForConfigure() bool { return q.full() || q.bytes > session.MaxConfigureTotal }

func (q *queue) lastOfKey(key string) int {
	for at, o := range slices.Backward(q.ops) {
		if o.kind == configureOp && o.setting.Key == key {
			return at
		}
	}
	return -1
}

// handOnPrevious is for a value that has failed: the next for its key, if one waits, must not go back to it.
func (q *queue) handOnPrevious(failed op) bool {
	for at := range q.ops {
		if o := &q.ops[at]; o.answer != failed.answer && o.previous != nil && *o.previous == failed.setting {
			o.previous, o.place = failed.previous, failed.place
			return true
		}
	}
	return false
}

// before returns settings as they were before the configure calls that wait, so that none is made twice or out of turn.
func (q *queue) before(settings []session.Setting) (earlier []session.Setting) {
	for _, setting := range settings {
		at := slices.IndexFunc(q.ops, func(o op) bool { return o.kind == configureOp && o.setting.Key == setting.Key })
		if at < 0 {
			earlier = append(earlier, setting)
		} else if previous := q.ops[at].previous; previous != nil {
			earlier = append(earlier, *previous)
		}
	}
	return earlier
}

func (q *queue) pop() op {
	o := q.ops[0]
	q.ops[0], q.ops = op{}, q.ops[1:]
	q.count(&o, -1)
	return o
}

func (q *queue) dropMIDI() {
	q.ops, q.kinds[midiOp] = slices.DeleteFunc(q.ops, func(o op) bool { return o.kind == midiOp }), 0
}

func (q *queue) add(o op) {
	q.ops = append(q.ops, o)
	q.count(&o, 1)
}

func (q *queue) remove(at int) op {
	o := q.ops[at]
	q.ops = slices.Delete(q.ops, at, at+1)
	q.count(&o, -1)
	return o
}

func (q *queue) count(o *op, change int) {
	q.kinds[o.kind] += change
	q.bytes += change * len(o.setting.Value)
	if o.kind == controlOp {
		if q.ports == nil {
			q.ports = map[int]int{}
		}
		q.ports[o.port] += change
	}
}
