package atom

// Port is the memory of a port that carries a sequence.
type Port struct {
	// Memory is aligned to eight bytes, and a multiple of that.
	Memory []byte
	used   int
}

// Clear leaves an input with no events. [audio thread]
func (p *Port) Clear(types *Types) {
	p.used = len(AppendPair(AppendPair(p.Memory[:0], HeaderSize, types.Sequence), 0, 0))
}

// Add appends an event to an input, or reports false if there is no room. [audio thread]
func (p *Port) Add(frame int, value Value) bool {
	if p.used+2*HeaderSize+len(value.Body) > len(p.Memory) {
		return false
	}
	p.used = len(Append(order.AppendUint64(p.Memory[:p.used], uint64(frame)), value))
	order.PutUint32(p.Memory, uint32(p.used-HeaderSize))
	return true
}

// Offer tells a plugin how much room an output has. [audio thread]
func (p *Port) Offer(types *Types) {
	AppendPair(p.Memory[:0], uint32(len(p.Memory)-HeaderSize), types.Chunk)
}

// Events returns what a plugin has written to an output, for CutEvent. Some leave it as it was offered. [audio thread]
func (p *Port) Events(types *Types) []byte {
	if sequence, _, ok := Cut(p.Memory); ok && sequence.Type == types.Sequence && len(sequence.Body) > HeaderSize {
		return sequence.Body[HeaderSize:]
	}
	return nil
}

// CutEvent takes the first event off a list, if it is whole. [audio thread]
func CutEvent(events []byte) (frame int, value Value, rest []byte, ok bool) {
	time, value, rest, ok := CutItem(events)
	if ok {
		frame = int(order.Uint64(time))
	}
	return frame, value, rest, ok
}
