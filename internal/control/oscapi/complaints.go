package oscapi

import (
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"time"

	"dssihost/internal/text/terminal"
	"dssihost/osc"
)

const (
	complaintPeriod    = 10 * time.Second
	complaintsInPeriod = 10
	longestSubject     = 120 // bytes
	longestReason      = 400
)

// complaints logs what was wrong with messages: within a period, each text
// once and only so many texts, and at its end how many were left out.
type complaints struct {
	lock    sync.Mutex
	said    map[string]bool // nil between periods
	leftOut int
	timer   *time.Timer
}

func (c *complaints) ignored(message osc.Message, err error) {
	c.add("Ignored the OSC message "+message.Path, err)
}

func (c *complaints) add(subject string, err error) {
	if text, loud := c.admit(subject, err); loud {
		slog.Warn(terminal.Printable(text))
	}
}

func (c *complaints) admit(subject string, err error) (text string, loud bool) {
	text = shorten(subject, longestSubject) + ": " + shorten(strings.ReplaceAll(err.Error(), "\n", "; "), longestReason)
	if !strings.HasSuffix(text, "?") {
		text = strings.TrimSuffix(text, ".") + "."
	}
	c.lock.Lock()
	defer c.lock.Unlock()
	if c.said == nil {
		c.said, c.timer = map[string]bool{}, time.AfterFunc(complaintPeriod, c.flush)
	}
	if c.said[text] || len(c.said) >= complaintsInPeriod {
		c.leftOut++
		return "", false
	}
	c.said[text] = true
	return text, true
}

// flush ends the period.
func (c *complaints) flush() {
	c.lock.Lock()
	leftOut := c.leftOut
	if c.timer != nil {
		c.timer.Stop()
	}
	c.said, c.leftOut, c.timer = nil, 0, nil
	c.lock.Unlock()
	if leftOut > 0 {
		slog.Warn(fmt.Sprintf("More OSC messages were ignored and not logged: %d.", leftOut))
	}
}

func shorten(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	return strings.ToValidUTF8(text[:limit], "") + "…"
}
