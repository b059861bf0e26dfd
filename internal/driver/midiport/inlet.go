package midiport

import "dssihost/internal/media/midi"

// source tells senders apart. It is never 0.
type source uint32

// everySource stands for all senders, or for one that is not known.
const everySource source = 0

func (s source) inEngine() midi.Source {
	if s == everySource {
		return midi.AnyDevice
	}
	return midi.FromSystemPort.Numbered(uint32(s))
}

// maxDumps is how many senders may be in the middle of a SysEx at once.
const maxDumps = 8

// dump is a SysEx that is arriving in pieces.
type dump struct {
	from  source // 0 while free
	stamp int64  // of the latest piece
	size  int
	data  [maxSysEx]byte
}

// inlet turns what senders deliver into whole messages in a queue. One thread
// at a time uses it. It holds no pointer, so it may live off the Go heap.
type inlet struct {
	queue queue
	dumps [maxDumps]dump
}

// takeMessages queues short messages that stand back to back.
func (in *inlet) takeMessages(from source, stamp int64, data []byte) {
	for len(data) > 0 {
		size := midi.Size(data[0])
		if size == 0 || size > len(data) || !midi.Valid(data[:size]) {
			in.queue.dropped.Add(1)
			return
		}
		in.queue.push(from, stamp, data[:size])
		data = data[size:]
	}
}

// takeSysEx gathers a piece of SysEx, and queues each message that it ends.
func (in *inlet) takeSysEx(from source, stamp int64, piece []byte) {
	d := in.dumpOf(from)
	for _, b := range piece {
		if b == midi.SysEx {
			d = in.beginDump(from)
		}
		if d == nil {
			continue // the rest of a message whose start is lost
		}
		if d.size == maxSysEx {
			in.abandon(d)
			d = nil
			continue
		}
		d.data[d.size], d.stamp = b, stamp
		d.size++
		if b == midi.SysExEnd {
			in.queue.push(from, stamp, d.data[:d.size])
			d.from, d = 0, nil
		}
	}
}

func (in *inlet) dumpOf(from source) *dump {
	for i := range in.dumps {
		if in.dumps[i].from == from {
			return &in.dumps[i]
		}
	}
	return nil
}

// beginDump takes the sender's own place, else a free one, else the stalest.
func (in *inlet) beginDump(from source) *dump {
	d := in.dumpOf(from)
	if d == nil {
		d = in.dumpOf(0)
	}
	if d == nil {
		d = &in.dumps[0]
		for i := range in.dumps {
			if in.dumps[i].stamp < d.stamp {
				d = &in.dumps[i]
			}
		}
	}
	in.abandon(d)
	d.from, d.size = from, 0
	return d
}

func (in *inlet) abandon(d *dump) {
	if d.from != 0 {
		d.from = 0
		in.queue.dropped.Add(1)
	}
}

// forget ends what a sender left unfinished, when it has gone or some of its
// messages were lost: the engine lets go of what it holds.
func (in *inlet) forget(from source, stamp int64) {
	for i := range in.dumps {
		if from == everySource || in.dumps[i].from == from {
			in.abandon(&in.dumps[i])
		}
	}
	in.queue.push(from, stamp, []byte{midi.SystemReset})
}
