package compile

// A plan, run on one sample, must give what the manual's rules give for its rig.

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"dssihost/internal/protocol/plan"
	"dssihost/internal/supervisor/rig"
	"dssihost/session"
)

func inputLevel(number int) float64 { return 1 / float64(number+1) }

func linear(decibels float64) float64 { return math.Pow(10, decibels/20) }

// process is every plugin's sound: each output depends on each input in its own way.
func process(plugin *rig.Plugin, inputs []float64) []float64 {
	_, count := plugin.Entry.AudioPorts()
	outputs := make([]float64, count)
	for out := range outputs {
		outputs[out] = 0.1 * float64(out+1)
		for in, value := range inputs {
			outputs[out] += value / float64(2+in+3*out)
		}
	}
	return outputs
}

func delayOf(plugin *rig.Plugin) int {
	if !reportsLatency(plugin) {
		return 0
	}
	number, _ := strconv.Atoi(plugin.ID[1:])
	return 1 + number*number
}

// fit is the channel rules.
func fit(signal []float64, width int) []float64 {
	if len(signal) == 1 {
		return slices.Repeat(signal, width)
	}
	sums, counts := make([]float64, width), make([]float64, width)
	for channel := 0; width > 0 && channel < len(signal); channel++ {
		sums[channel%width] += signal[channel]
		counts[channel%width]++
	}
	for channel := range sums {
		sums[channel] /= max(counts[channel], 1)
	}
	return sums
}

func addTo(sum, signal []float64, gain float64) {
	for channel, value := range fit(signal, len(sum)) {
		sum[channel] += gain * value
	}
}

type rules struct{ *rig.Rig }

func (r rules) beforeFader(track *session.Track) []float64 {
	var inputs []float64
	for _, number := range track.Input {
		inputs = append(inputs, inputLevel(number))
	}
	feeds, gains := [][]float64{inputs}, []float64{1}
	for index := range r.Tracks {
		for _, send := range append([]session.Send{{To: r.Tracks[index].To}}, r.Tracks[index].Sends...) {
			if send.To == track.Name {
				feeds, gains = append(feeds, r.afterFader(&r.Tracks[index])), append(gains, linear(send.Gain))
			}
		}
	}
	signal := make([]float64, len(slices.MaxFunc(feeds, func(a, b []float64) int { return len(a) - len(b) })))
	if track == &r.Master {
		signal = make([]float64, r.Audio.Channels)
	}
	for index, feed := range feeds {
		addTo(signal, feed, gains[index])
	}
	for _, spec := range track.Plugins {
		if plugin := r.Plugin(spec.ID); plugin.Entry != nil {
			signal = r.through(plugin, signal)
		}
	}
	return signal
}

func (r rules) afterFader(track *session.Track) []float64 {
	signal := slices.Clone(r.beforeFader(track))
	if track == &r.Master || len(signal) == 1 && track.To != session.DirectName {
		signal = fit(signal, r.Audio.Channels)
	}
	for channel := range signal {
		if signal[channel] *= linear(track.Gain); channel < len(signal)&^1 {
			signal[channel] *= min(1, 1+track.Pan*float64(channel%2*2-1))
		}
	}
	return signal
}

func (r rules) through(plugin *rig.Plugin, dry []float64) []float64 {
	inputs, outputs := plugin.Entry.AudioPorts()
	once := func(plain []float64) (heard []float64) {
		for _, wire := range plugin.Inputs {
			from := dry
			if wire.Track != "" {
				from = r.beforeFader(r.Track(wire.Track))
			}
			if wire.Silent {
				from = nil
			} else if wire.Channel > 0 && len(from) > 0 {
				from = from[wire.Channel-1:][:1]
			}
			port, _ := strconv.Atoi(wire.Port)
			plain = slices.Insert(plain, port, fit(from, 1)...)
		}
		all := process(plugin, plain)
		if plugin.Outputs == nil {
			return all
		}
		for _, wire := range plugin.Outputs {
			port, _ := strconv.Atoi(wire.Port)
			heard = append(heard, all[port-inputs])
		}
		return heard
	}
	if outputs == 0 {
		return dry
	}
	plain := inputs - len(plugin.Inputs)
	wet := once(fit(dry, plain))
	if plain == 1 && len(wet) == 1 && len(dry) > 1 {
		wet = nil
		for _, value := range dry {
			wet = append(wet, once([]float64{value})...)
		}
	}
	mix := plugin.Mix * float64(plan.Switch(!plugin.Bypass))
	sum, dryGain := make([]float64, len(wet)), 1-mix
	if inputs == 0 {
		sum, dryGain = make([]float64, max(len(wet), len(dry))), 1
	}
	addTo(sum, wet, mix)
	addTo(sum, dry, dryGain)
	return sum
}

// sample is a buffer's value, and how late it is. One that nothing feeds may be of any time.
type sample struct {
	value float64
	late  int
	fed   bool
}

// machine runs a plan as the engine does.
type machine struct {
	*Result
	t         *testing.T
	rig       *rig.Rig
	buffers   map[plan.Buffer]sample
	launched  map[int32][]sample
	latencies map[int32]int
}

func (m *machine) read(buffer plan.Buffer) sample {
	if buffer.Kind == plan.Input {
		return sample{value: inputLevel(int(buffer.Index) + 1), fed: true}
	}
	s, written := m.buffers[buffer]
	if !written && buffer.Kind != plan.Silence {
		m.t.Errorf("%v is read before it is written", buffer)
	}
	return s
}

func (m *machine) level(strip int32, level plan.Level) float64 {
	knob := func(which plan.Knob) float64 { return m.rig.Knob(m.Strips[strip], which) }
	if level == plan.Unity {
		return 1
	}
	centre := linear(knob(plan.Gain)) * knob(plan.Wet) * (1 - knob(plan.Mute))
	return [...]float64{
		plan.Centre: centre, plan.Dry: 1 - centre, plan.Left: centre * min(1, 1-knob(plan.Pan)), plan.Right: centre * min(1, 1+knob(plan.Pan)),
	}[level]
}

func (m *machine) mix(step plan.Step) (latency int) {
	if step.Strip != plan.None && m.level(step.Strip, plan.Dry) == 0 {
		for _, w := range plan.Of(m.Plan.Wires, step.Wires) {
			if _, written := m.buffers[w.To]; !written {
				m.buffers[w.To] = sample{value: math.NaN()}
			}
		}
		return m.latencies[step.After]
	}
	wires := plan.Of(m.Plan.Wires, step.Wires)
	for _, w := range wires {
		latency = max(latency, m.latencies[w.After])
	}
	for _, w := range wires {
		from, to := m.read(w.From), sample{late: latency}
		if w.Line != 0 {
			from.late += latency - m.latencies[w.After]
		}
		if from.fed && from.late != latency {
			m.t.Errorf("a wire is %d frames late in a mix that is %d", from.late, latency)
		}
		if !w.First {
			to = m.read(w.To)
		}
		m.buffers[w.To] = sample{to.value + from.value*float64(w.Gain)*m.level(w.Strip, w.Level), latency, to.fed || from.fed}
	}
	return latency
}

// launch returns a slot's outputs.
func (m *machine) launch(slot int32) (outputs []sample) {
	plugin := m.rig.Plugin(m.Slots[slot].ID)
	buffers, written := slotBuffers(&m.Plan, slot)
	each, late := int(m.Plan.Slots[slot].Inputs), 0
	for copy := range m.Slots[slot].Copies {
		var values []float64
		for _, buffer := range buffers[copy*each:][:each] {
			if slices.Contains(written, buffer) && !plugin.Entry.RunsInPlace {
				m.t.Errorf("%s is run in place", plugin.ID)
			}
			values, late = append(values, m.read(buffer).value), max(late, m.read(buffer).late)
		}
		for _, value := range process(plugin, values) {
			outputs = append(outputs, sample{value, late + delayOf(plugin), true})
		}
	}
	return outputs
}

func (m *machine) run() {
	for index, step := range m.Plan.Steps {
		switch step.Kind {
		case plan.Mix:
			m.latencies[int32(index)] = m.mix(step)
		case plan.Launch:
			for _, slot := range plan.Of(m.Plan.Indexes, step.Slots) {
				m.launched[slot] = m.launch(slot)
			}
		case plan.Run:
			m.launched[step.Slot] = m.launch(step.Slot)
			fallthrough
		case plan.Collect:
			_, outputs := slotBuffers(&m.Plan, step.Slot)
			for place, buffer := range outputs {
				m.buffers[buffer] = m.launched[step.Slot][place]
			}
			m.latencies[int32(index)] = m.latencies[step.After] + delayOf(m.rig.Plugin(m.Slots[step.Slot].ID))
		}
	}
}

func TestAPlanSoundsAsTheRulesSayAndLinesUp(t *testing.T) {
	forRandomPlans(t, func(t *testing.T, r *rig.Rig, result *Result) {
		m := machine{result, t, r, map[plan.Buffer]sample{}, map[int32][]sample{}, map[int32]int{}}
		m.run()
		for _, feed := range slices.Concat([]Feed{{Track: session.MasterName, Channels: r.Audio.Channels}}, result.Direct, result.Stems) {
			for channel, want := range fit(rules{r}.afterFader(r.Track(feed.Track)), feed.Channels) {
				got := m.read(plan.Buffer{Kind: plan.Output, Index: int32(feed.FirstPort + channel)}).value
				if !(math.Abs(got-want) < 1e-5) {
					t.Errorf("channel %d of %s is %v, want %v", channel+1, feed.Track, got, want)
				}
			}
		}
	})
}
