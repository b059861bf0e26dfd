package dropin

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"dssihost/internal/control/oscapi"
	"dssihost/internal/plugin/catalog"
	"dssihost/internal/supervisor/compile"
	"dssihost/session"
)

// The original cuts plugins' names to so many bytes.
const (
	inClientName       = 32
	inPortName         = 30
	inNumberedPortName = 25
)

// instance is one plugin on one MIDI channel. Its track and its slot share an id.
type instance struct {
	reference
	entry   *catalog.Entry
	channel int // from 0
}

func (i instance) id() string { return fmt.Sprintf("chan%02d", i.channel) }

func (i instance) alias() oscapi.Alias {
	library := i.library
	if strings.HasSuffix(strings.ToLower(library), ".so") {
		library = library[:len(library)-len(".so")]
	}
	return oscapi.Alias{Path: "/dssi/" + library + "/" + i.entry.Label + "/" + i.id(), Title: fmt.Sprintf("channel %d", i.channel)}
}

// layout is a session that looks from outside as the original would.
type layout struct {
	session   *session.Session
	instances []instance        // in the order of their ports
	portNames map[string]string // the original's, by ours
	outputs   []string          // the original's names, in order
	aliases   map[string]oscapi.Alias
}

func newLayout(instances []instance, client string) *layout {
	l := &layout{session: session.New(), instances: groupByPlugin(instances), portNames: map[string]string{}, aliases: map[string]oscapi.Alias{}}
	l.session.Name, l.session.Connect = cmp.Or(client, defaultClient(instances)), []session.Connection{}
	l.session.Name = strings.TrimSpace(strings.ReplaceAll(l.session.Name, ":", " "))
	prefixes, inputCount := portPrefixes(l.instances), 0
	for place, instance := range l.instances {
		name := func(direction string, own, overall int) string {
			if client != "" {
				return fmt.Sprintf("%s_%d", direction, overall)
			}
			return fmt.Sprintf("%s %s_%d", prefixes[place], direction, own+1)
		}
		track := instance.track()
		inputs, outputs := instance.entry.AudioPorts()
		for own := range inputs {
			l.portNames[compile.PortName("in", inputCount)] = name("in", own, inputCount)
			inputCount++
			track.Input = append(track.Input, inputCount)
		}
		for own := range outputs {
			output := name("out", own, len(l.outputs))
			l.portNames[compile.PortName(track.Name, own)] = output
			l.outputs = append(l.outputs, output)
		}
		l.session.Tracks = append(l.session.Tracks, track)
		l.aliases[instance.id()] = instance.alias()
	}
	return l
}

func (i instance) track() session.Track {
	plugin := session.NewPlugin(i.entry.Path + ":" + i.entry.Label)
	plugin.ID = i.id()
	track := session.NewTrack(i.id())
	track.MIDI.Channels, track.To, track.Plugins = 1<<i.channel, session.DirectName, []session.Plugin{plugin}
	return track
}

// groupByPlugin moves each plugin's later instances up to its first.
func groupByPlugin(instances []instance) []instance {
	first := func(i instance) int {
		return slices.IndexFunc(instances, func(other instance) bool {
			return other.library == i.library && other.entry.Label == i.entry.Label
		})
	}
	return slices.SortedStableFunc(slices.Values(instances), func(a, b instance) int { return first(a) - first(b) })
}

func defaultClient(instances []instance) string {
	if len(instances) > 1 {
		return programName
	}
	return cmp.Or(cut(instances[0].entry.Name, inClientName), programName)
}

// portPrefixes names each instance after its plugin, with a number where that name repeats.
func portPrefixes(instances []instance) (prefixes []string) {
	users, numbers := map[string]int{}, map[string]int{}
	for _, instance := range instances {
		users[cut(instance.entry.Name, inPortName)]++
	}
	for _, instance := range instances {
		prefix := cut(instance.entry.Name, inPortName)
		if users[prefix] > 1 {
			prefix = cut(prefix, inNumberedPortName)
			numbers[prefix]++
			prefix += " " + strconv.Itoa(numbers[prefix])
		}
		prefixes = append(prefixes, prefix)
	}
	return prefixes
}

func cut(name string, bytes int) string {
	return strings.ToValidUTF8(name[:min(len(name), bytes)], "")
}

// connect deals the outputs out to the speakers in turn.
func (l *layout) connect(speakers []string) {
	for i := 0; i < len(l.outputs) && len(speakers) > 0; i++ {
		l.session.Connect = append(l.session.Connect, session.Connection{
			From: l.session.Name + ":" + l.outputs[i], To: speakers[i%len(speakers)],
		})
	}
}

// portName gives no name, and so no port, to what the original lacks, such as the master.
func (l *layout) portName(ours string) string { return l.portNames[ours] }
