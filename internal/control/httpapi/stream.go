package httpapi

import (
	"net"
	"net/http"
	"time"
)

const (
	maxEventStreams = 64
	maxAudioStreams = 8
	// A client that takes nothing for this long loses its stream.
	streamWriteTimeout = 15 * time.Second
)

// streamLimit holds one element for each open stream.
type streamLimit chan struct{}

func (open streamLimit) limit(stream handler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		select {
		case open <- struct{}{}:
			defer func() { <-open }()
			return stream(w, r)
		default:
			w.Header().Set("Retry-After", "5")
			return refuse(http.StatusTooManyRequests, "%d streams of this kind are open, which is the limit: close one", cap(open))
		}
	}
}

// push sends data at once, and reports whether the client is still there.
func push(w http.ResponseWriter, data []byte) bool {
	connection := http.NewResponseController(w)
	_ = connection.SetWriteDeadline(time.Now().Add(streamWriteTimeout))
	defer func() { _ = connection.SetWriteDeadline(time.Time{}) }()
	_, err := w.Write(data)
	return err == nil && connection.Flush() == nil
}

// pusher pushes each write.
type pusher struct{ w http.ResponseWriter }

func (p pusher) Write(data []byte) (int, error) {
	if !push(p.w, data) {
		return 0, net.ErrClosed
	}
	return len(data), nil
}
