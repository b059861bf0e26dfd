package engineproc

// Tracker tells whether a report about one value is older than the last command for it.
type Tracker struct{ sent uint32 }

// Note takes the serial of a command.
func (t *Tracker) Note(serial uint32) { t.sent = serial }

// Next returns the serial for a command, where no other value shares it.
func (t *Tracker) Next() uint32 {
	t.sent++
	return t.sent
}

// Accepts takes the serial of a report.
func (t *Tracker) Accepts(serial uint32) bool { return int32(serial-t.sent) >= 0 }
