package oscapi

import (
	"slices"

	"dssihost/dssi"
	"dssihost/internal/control"
	"dssihost/osc"
)

// maxOutboxLoad, about 5,000 small messages, is how far a subscriber may fall
// behind before it is sent the whole state instead.
const maxOutboxLoad = 4 << 20

// outbox is what a subscriber has yet to hear. Paths lack its base path.
type outbox struct {
	state   []osc.Message // the rest of a whole state, which goes first
	changes []osc.Message
	load    int // of changes
	// latest points at the value of each port's last change, while no program
	// or configure follows it: a newer value can then take its place.
	latest map[int]*osc.Argument

	stale bool // a whole state is due
	show  bool // and /show after it
	// reading is set while the host is asked for the state.
	reading bool
	// early is set if the last state was that of a plugin still loading.
	early bool
}

func controlMessage(port int, value float32) osc.Message {
	return osc.NewMessage("/control", osc.Int32(port), osc.Float32(value))
}

func programMessage(bank, number int) osc.Message {
	return osc.NewMessage("/program", osc.Int32(bank), osc.Int32(number))
}

func configureMessage(key, value string) osc.Message {
	return osc.NewMessage("/configure", osc.String(key), osc.String(value))
}

func rateMessage(rate int) osc.Message { return osc.NewMessage("/sample-rate", osc.Int32(rate)) }

var showMessage = osc.NewMessage("/show")

// stateMessages is the answer to /update, in the RFC's order.
func stateMessages(plugin control.Plugin, rate int, folder string) (messages []osc.Message) {
	if rate > 0 {
		messages = append(messages, rateMessage(rate))
	}
	if folder != "" {
		messages = append(messages, configureMessage(dssi.ProjectDirectoryKey, folder))
	}
	for _, setting := range plugin.Configure {
		messages = append(messages, configureMessage(setting.Key, setting.Value))
	}
	if plugin.Program != nil {
		messages = append(messages, programMessage(plugin.Program.Bank, plugin.Program.Number))
	}
	for _, port := range plugin.Ports {
		messages = append(messages, controlMessage(port.Number, port.Value))
	}
	return messages
}

func (o *outbox) askForState(show bool) { o.stale, o.show = true, o.show || show }

// restart drops all that waits, since a state that is read after it covers it.
func (o *outbox) restart() (show bool) {
	isShow := func(message osc.Message) bool { return message.Path == showMessage.Path }
	show = o.show || slices.ContainsFunc(o.state, isShow) || slices.ContainsFunc(o.changes, isShow)
	*o = outbox{}
	return show
}

func (o *outbox) add(change control.Change) {
	switch change.Kind {
	case control.ChangeProgram:
		clear(o.latest)
		o.push(programMessage(change.Bank, change.Number))
	case control.ChangeConfigure:
		clear(o.latest)
		o.push(configureMessage(change.Key, change.Text))
	default:
		if value := o.latest[change.Port]; value != nil {
			*value = osc.Float32(change.Value)
			return
		}
		if o.latest == nil {
			o.latest = map[int]*osc.Argument{}
		}
		message := controlMessage(change.Port, float32(change.Value))
		o.latest[change.Port] = &message.Args[1]
		o.push(message)
	}
}

func (o *outbox) push(message osc.Message) {
	o.changes = append(o.changes, message)
	if o.load += weight(message); o.load > maxOutboxLoad {
		o.askForState(o.restart())
	}
}

// overtake takes a change that the subscriber made itself. It is not echoed,
// unless a message that still waits would undo it on the subscriber's screen.
func (o *outbox) overtake(change control.Change) {
	undoes := func(message osc.Message) bool {
		switch message.Path {
		case "/program":
			return change.Kind != control.ChangeConfigure
		case "/configure":
			return change.Kind == control.ChangeConfigure && message.Args[0] == osc.String(change.Key)
		case "/control":
			return change.Kind == control.ChangeControl && message.Args[0] == osc.Int32(change.Port)
		}
		return false
	}
	if o.reading || slices.ContainsFunc(o.state, undoes) || slices.ContainsFunc(o.changes, undoes) {
		o.add(change)
	}
}

// take returns the next message, if one waits.
func (o *outbox) take() (message osc.Message, found bool) {
	if len(o.state) > 0 {
		message, o.state = o.state[0], o.state[1:]
		return message, true
	}
	if len(o.changes) == 0 {
		return message, false
	}
	message, o.changes = o.changes[0], o.changes[1:]
	o.load -= weight(message)
	if message.Path == "/control" {
		if port := int(message.Args[0].(osc.Int32)); o.latest[port] == &message.Args[1] {
			delete(o.latest, port)
		}
	}
	return message, true
}
