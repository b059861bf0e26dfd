package patchbay

// Graph is one world of ports: a JACK server, or the ALSA sequencer. The Bay
// calls its methods from one goroutine.
type Graph interface {
	// Scan lists the ports, in the system's order, and the links between them.
	// After an error the Bay closes the Graph, and opens another when it can.
	Scan() ([]Port, []Link, error)
	// Connect makes a link. One that is already there is no error.
	Connect(Link) error
	Disconnect(Link) error
	// Changed yields soon after ports or links may have changed. It is never
	// closed. It may be nil: the Bay also scans twice a second.
	Changed() <-chan struct{}
	Close() error
}

// Port is one direction of a port: one that both sends and takes is listed twice.
type Port struct {
	// Name is "client:port". It must not hold numbers that change when a device
	// is plugged in again or the engine restarts.
	Name    string
	Aliases []string
	// Own is the short name, such as midi_in, of a port of our engine; else empty.
	Own string
	// Owner, if not empty, differs once the port's client has been replaced.
	Owner  string
	MIDI   bool
	Source bool // it sends
	// Physical marks hardware, which the default rules connect.
	Physical bool
}

// Link joins a source to a destination, by their Names.
type Link struct{ From, To string }
