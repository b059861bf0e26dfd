package session

import (
	"strings"
	"unicode/utf8"
)

func (c *checker) trackName(track *Track) {
	line := c.line(place{track.Line, "name"})
	switch name := fold(track.Name); {
	case !c.name(line, "track name", track.Name, "/"):
	case name == MasterName || name == DirectName:
		c.add(line, "a track cannot be named %s: that word has a meaning after to:", show(track.Name))
	case c.tracks[name] != track:
		c.add(line, "two tracks are named %s", show(track.Name))
	}
}

func (c *checker) trackValues(track *Track) {
	c.fader(track.Line, track.Gain, track.Pan, track.Sends)
	c.zone(track.Line, track.MIDI)
	c.atMost("tracks", "inputs on a track", len(track.Input), MaxChannels)
	for _, input := range track.Input {
		c.between(place{track.Line, "input"}, input, 1, MaxInputs)
	}
}

func (c *checker) fader(owner int, gain, pan float64, sends []Send) {
	c.gain(c.line(place{owner, "gain"}), gain)
	c.within(place{owner, "pan"}, pan, -1, 1)
	once(c, sends, "the send to", func(send Send) (string, int) { return send.To, send.Line })
	for _, send := range sends {
		c.gain(send.Line, send.Gain)
	}
}

func (c *checker) gain(line int, gain float64) {
	if !(gain <= MaxGain) {
		c.add(line, "a gain is in dB, from -inf to %d, not %g", MaxGain, gain)
	}
}

func (c *checker) zone(owner int, zone Zone) {
	span := func(key string, low, high int) {
		at := place{owner, key}
		c.between(at, low, 0, 127)
		c.between(at, high, 0, 127)
		if low > high {
			c.add(c.line(at), "%s runs from %d down to %d; put the lower one first", key, low, high)
		}
	}
	span("keys", zone.KeyLow, zone.KeyHigh)
	span("velocity", zone.VelocityLow, zone.VelocityHigh)
	c.between(place{owner, "transpose"}, zone.Transpose, -127, 127)
}

func (c *checker) knownTrack(line int, name string) *Track {
	track := c.track(name)
	if track == nil {
		c.add(line, "no track is named %s%s", show(name), c.hint(name, c.trackNames))
	}
	return track
}

func (c *checker) routes(track *Track) {
	if track.To != DirectName && c.track(track.To) == nil {
		c.add(c.line(place{track.Line, "to"}), "no track is named %s%s", show(track.To), c.hint(track.To, append(c.trackNames, DirectName)))
	}
	for _, send := range track.Sends {
		c.knownTrack(send.Line, send.To)
	}
}

func (c *checker) pluginID(plugin *Plugin) {
	const oscSpecial = " #*,/?[]{}"
	line := c.line(place{plugin.Line, "id"})
	if c.name(line, "plugin id", plugin.ID, oscSpecial) && c.plugin(plugin.ID) != plugin {
		c.add(line, "two plugins have the id %s", show(plugin.ID))
	}
}

func (c *checker) pluginValues(plugin *Plugin) {
	if plugin.Plugin == "" || strings.ContainsRune(plugin.Plugin, 0) {
		c.add(plugin.Line, "say which plugin this is, such as plugin: hexter")
	}
	if len(plugin.State) > maxPath || strings.ContainsRune(plugin.State, 0) {
		c.add(c.line(place{plugin.Line, "state"}), "state must be the path of a preset or a state folder, not %s", show(plugin.State))
	}
	c.sound(plugin.Line, plugin.Program, plugin.Controls, plugin.Mix)
	c.configure(c.line(place{plugin.Line, "configure"}), plugin.Configure)
	once(c, plugin.Inputs, "input", func(wire InputWire) (string, int) { return wire.Port, wire.Line })
	for _, wire := range plugin.Inputs {
		c.port(wire.Line, wire.Port)
		c.between(place{wire.Line, "an input's channel"}, wire.Channel, 0, MaxInputs)
	}
	c.atMost("tracks", "outputs of a plugin", len(plugin.Outputs), MaxInputs)
	for _, wire := range plugin.Outputs {
		c.port(wire.Line, wire.Port)
	}
}

func (c *checker) sideChains(plugin *Plugin) {
	for _, wire := range plugin.Inputs {
		if wire.Track != "" {
			c.knownTrack(wire.Line, wire.Track)
		}
	}
}

func (c *checker) sound(owner int, program *Program, controls []Control, mix float64) {
	c.within(place{owner, "mix"}, mix, 0, 1)
	if program != nil {
		c.between(place{program.Line, "bank"}, program.Bank, 0, maxProgram)
		c.between(place{program.Line, "number"}, program.Number, 0, maxProgram)
	}
	once(c, controls, "control", func(control Control) (string, int) { return control.Port, control.Line })
	for _, control := range controls {
		c.port(control.Line, control.Port)
		if !finite(float64(control.Value)) {
			c.add(control.Line, "control %s must be a finite number that fits 32 bits", show(control.Port))
		}
	}
}

func (c *checker) port(line int, name string) {
	if name == "" || len(name) > maxPortName || !utf8.ValidString(name) {
		c.add(line, "a port's name must be 1 to %d bytes of text, not %s; its number works too", maxPortName, show(name))
	}
}

func (c *checker) configure(line int, settings []Setting) {
	if len(settings) > MaxConfigureKeys {
		c.add(line, "%d configure keys is over the limit of %d a plugin", len(settings), MaxConfigureKeys)
	}
	seen := map[string]bool{}
	for _, setting := range settings {
		switch key := setting.Key; {
		case key == "" || len(key) > MaxConfigureKey:
			c.add(line, "a configure key must be 1 to %d bytes long, not %s", MaxConfigureKey, show(key))
		case len(setting.Value) > MaxConfigureValue:
			c.add(line, "configure key %s has %d bytes, over the limit of %d", show(key), len(setting.Value), MaxConfigureValue)
		case strings.ContainsRune(key, 0) || strings.ContainsRune(setting.Value, 0):
			c.add(line, "configure key %s holds a NUL byte, which no plugin can be given", show(key))
		case seen[key]:
			c.add(line, "configure key %s is given twice", show(key))
		}
		seen[setting.Key] = true
	}
}

// feed is signal that flows to another track, and the line that says so.
type feed struct {
	to   *Track
	line int
}

func (c *checker) feeds(s *Session) map[*Track][]feed {
	feeds := map[*Track][]feed{}
	connect := func(from, to *Track, line int) {
		if from != nil && to != nil {
			feeds[from] = append(feeds[from], feed{to, line})
		}
	}
	for i := range s.Tracks {
		track := &s.Tracks[i]
		connect(track, c.track(track.To), c.line(place{track.Line, "to"}))
		for _, send := range track.Sends {
			connect(track, c.track(send.To), send.Line)
		}
	}
	for track, plugin := range s.AllPlugins() {
		for _, wire := range plugin.Inputs {
			if wire.Track != "" {
				connect(c.track(wire.Track), track, wire.Line)
			}
		}
	}
	return feeds
}

func (c *checker) loops(s *Session) {
	feeds := c.feeds(s)
	var path []string
	depth := map[*Track]int{} // of the tracks on the path
	done := map[*Track]bool{}
	var follow func(*Track)
	follow = func(track *Track) {
		depth[track] = len(path)
		path = append(path, track.Name)
		for _, next := range feeds[track] {
			if start, onPath := depth[next.to]; onPath && !c.full() {
				c.add(next.line, "the signal runs in a loop: %s -> %s", strings.Join(path[start:], " -> "), next.to.Name)
			} else if !onPath && !done[next.to] {
				follow(next.to)
			}
		}
		path = path[:len(path)-1]
		delete(depth, track)
		done[track] = true
	}
	for track := range s.AllTracks() {
		if !done[track] {
			follow(track)
		}
	}
}
