package asio

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"strconv"
	"strings"
	"unsafe"

	"dssihost/internal/driver"
	"dssihost/internal/driver/card"
	"dssihost/internal/media/pcm"
	"dssihost/internal/sys/ffi"
	"dssihost/internal/sys/mem"
)

// Everything here runs on the apartment's thread, in the order of this file.

const (
	maxClockSources = 64
	// maxLatencySeconds tells a latency from memory that the driver never set.
	maxLatencySeconds = 10
)

var errDSD = errors.New("it is in DSD mode and will not switch to PCM")

func (d *device) initialise() (err error) {
	if d.object, err = d.apartment.create(); err != nil {
		return err
	}
	if d.object.call(methodInit, d.apartment.window()) == 0 { // an ASIOBool
		return d.object.check("start up", resultNotPresent)
	}
	d.state = initialised
	return nil
}

// prepare loads the driver and takes it to the prepared state. unwind undoes any part of it.
func (d *device) prepare(config driver.Config) error {
	if err := d.initialise(); err != nil {
		return err
	}
	d.product = fmt.Sprintf("%s version %d", d.object.text(methodGetDriverName), int32(d.object.call(methodGetDriverVersion)))
	for _, step := range []func(driver.Config) error{d.leaveDSD, d.chooseClock, d.chooseRate, d.createBuffers} {
		if err := step(config); err != nil {
			return err
		}
	}
	// A driver that has heard outputReady may report a period less, so this comes first.
	d.stream.wantsReady = d.object.call(methodOutputReady) == resultOK
	d.info.InputLatency, d.info.OutputLatency = d.info.Period, d.info.Period // unless it knows better
	d.readLatencies()
	d.watchForOverloads()
	d.stream.timeCode = config.FollowTransport && d.object.future(futureCanTimeCode, nil) && d.object.future(futureEnableTimeCode, nil)
	if config.Monitor {
		d.startMonitoring(config.Ports.Inputs)
	}
	card.WarnIfChanged("The "+d.title(), config, d.info)
	return nil
}

func (d *device) leaveDSD(driver.Config) error {
	var format ioFormat
	if !d.object.future(futureGetIOFormat, unsafe.Pointer(&format)) || format.kind != formatDSD {
		return nil
	}
	for _, selector := range []uintptr{futureCanDoIOFormat, futureSetIOFormat} {
		if format.kind = formatPCM; !d.object.future(selector, unsafe.Pointer(&format)) {
			return errDSD
		}
	}
	return nil
}

// chooseClock takes a source's name, or its number from 1.
func (d *device) chooseClock(config driver.Config) error {
	var sources [maxClockSources]clockSource
	count := int32(len(sources))
	if d.object.call(methodGetClockSources, uintptr(unsafe.Pointer(&sources)), uintptr(unsafe.Pointer(&count))).failed() {
		count = 0
	}
	var choices []string
	for i, source := range sources[:max(0, min(count, maxClockSources))] {
		name := text(source.name[:])
		switch {
		case config.Clock == "" && source.isCurrent != 0:
			d.clock = name
		case config.Clock != "" && (strings.EqualFold(config.Clock, name) || config.Clock == strconv.Itoa(i+1)):
			if d.clock = name; source.isCurrent != 0 {
				return nil
			}
			return d.object.check("take its clock from "+name, d.object.call(methodSetClockSource, uintptr(source.index)))
		}
		choices = append(choices, fmt.Sprintf("%d %q", i+1, name))
	}
	if config.Clock != "" {
		return fmt.Errorf("it has no clock source %q; audio.clock can be: %s", config.Clock, cmp.Or(strings.Join(choices, ", "), "left out"))
	}
	return nil
}

// chooseRate keeps the device's rate if the wanted one cannot be had, as under
// an outside clock. Some drivers have no rate until they are given one.
func (d *device) chooseRate(config driver.Config) error {
	current := d.object.rate()
	for _, rate := range []int{config.Rate, current, 48000, 44100} {
		if rate == 0 {
			continue
		}
		if rate == current || !d.object.callWithRate(methodCanSampleRate, rate).failed() && !d.object.callWithRate(methodSetSampleRate, rate).failed() {
			break
		}
	}
	if d.info.Rate = d.object.rate(); d.info.Rate == 0 {
		return d.object.check("find its sample rate", resultNoClock)
	}
	return nil
}

// createBuffers opens as many channels as there are ports, inputs first.
func (d *device) createBuffers(config driver.Config) error {
	inputs, outputs, r := d.object.pair(methodGetChannels)
	if err := d.object.check("count its channels", r); err != nil {
		return err
	}
	inputs = max(0, min(inputs, len(config.Ports.Inputs)))
	outputs = max(0, min(outputs, card.Outputs(config.Ports)))
	if inputs+outputs == 0 {
		return errors.New("it has no outputs")
	}
	// Drivers keep a pointer to this list.
	d.buffers = mem.Slice[bufferInfo](inputs + outputs)
	for i := range d.buffers {
		if d.buffers[i].channel = int32(i - inputs); i < inputs {
			d.buffers[i] = bufferInfo{isInput: 1, channel: int32(i)}
		}
	}
	channels, err := d.describeChannels()
	if err != nil {
		return err
	}
	err = d.askForBuffers(config.Period)
	if err != nil && config.Period != 0 { // some drivers offer many sizes, and take only the preferred one
		err = d.askForBuffers(0)
	}
	if err != nil {
		return err
	}
	d.state = prepared
	for i := range channels {
		for half, address := range d.buffers[i].halves {
			if address == 0 {
				return fmt.Errorf("it made no buffer for the channel %q", channels[i].name)
			}
			channels[i].halves[half] = unsafe.Slice(ffi.At[byte](address), d.info.Period*channels[i].encoder.Format.Size())
		}
	}
	d.stream.in, d.stream.out = channels[:inputs], channels[inputs:]
	d.stream.card = card.New("The "+d.title(), d.info.Period, inputs, outputs, config.Ports)
	return nil
}

func (d *device) describeChannels() ([]channel, error) {
	channels := make([]channel, len(d.buffers))
	for i, buffer := range d.buffers {
		info := channelInfo{channel: buffer.channel, isInput: buffer.isInput}
		err := d.object.check("describe its channels", d.object.call(methodGetChannelInfo, uintptr(unsafe.Pointer(&info))))
		if err != nil {
			return nil, err
		}
		channels[i].name = text(info.name[:])
		format, err := info.sampleType.format()
		if err != nil {
			return nil, err
		}
		channels[i].encoder = pcm.DeviceEncoder(format, i)
	}
	return channels, nil
}

// askForBuffers takes the offered size that is nearest to period, or for 0 the preferred one.
func (d *device) askForBuffers(period int) error {
	var s bufferSizes
	r := d.object.call(methodGetBufferSize, uintptr(unsafe.Pointer(&s.least)), uintptr(unsafe.Pointer(&s.most)),
		uintptr(unsafe.Pointer(&s.preferred)), uintptr(unsafe.Pointer(&s.granularity)))
	if err := d.object.check("give its buffer sizes", r); err != nil {
		return err
	}
	d.info.Period = s.choose(period)
	if d.info.Period < 1 || d.info.Period > driver.MaxPeriod {
		return fmt.Errorf("its buffer size is %d frames, and must be 1 to %d", d.info.Period, driver.MaxPeriod)
	}
	r = d.object.call(methodCreateBuffers, uintptr(unsafe.Pointer(&d.buffers[0])), uintptr(len(d.buffers)),
		uintptr(d.info.Period), uintptr(unsafe.Pointer(hostCallbacks())))
	return d.object.check(fmt.Sprintf("make buffers of %d frames", d.info.Period), r)
}

// readLatencies keeps the last ones if the driver has none to give: they are only reported.
func (d *device) readLatencies() {
	input, output, r := d.object.pair(methodGetLatencies)
	err := d.object.check("give its latencies", r)
	if err == nil && (min(input, output) < 0 || max(input, output) > maxLatencySeconds*d.info.Rate) {
		err = fmt.Errorf("it gave %d and %d frames", input, output)
	}
	if err == nil {
		d.info.InputLatency, d.info.OutputLatency = input, output
	} else if !d.toldOfLatencies {
		d.toldOfLatencies = true
		slog.Warn(fmt.Sprintf("The latency of the %s is a guess, since %v.", d.title(), err))
	}
}

// watchForOverloads leaves them to a driver that reports them. Otherwise a cycle
// is late once it outlasts its period and the driver's own buffering.
func (d *device) watchForOverloads() {
	if !d.object.future(futureGetInternalBuffers, unsafe.Pointer(&d.internal)) {
		d.internal = [2]int32{}
	}
	if !d.object.future(futureCanReportOverload, nil) {
		d.stream.allowed = int64(d.info.Period+max(0, int(d.internal[1]))) * 1e9 / int64(d.info.Rate)
	}
}

func (d *device) startMonitoring(ports []string) {
	if !d.object.future(futureCanInputMonitor, nil) {
		slog.Warn(fmt.Sprintf("The %s has no input monitoring, so audio.monitor does nothing.", d.title()))
		return
	}
	for input, name := range ports[:len(d.stream.in)] {
		if name != "" {
			d.monitored = append(d.monitored, input)
		}
	}
	d.monitor(1)
}

func (d *device) monitor(on int32) {
	for _, input := range d.monitored {
		d.object.future(futureSetInputMonitor, unsafe.Pointer(&inputMonitor{input: int32(input), gain: monitorUnity, on: on, pan: monitorCentre}))
	}
}

// unwind goes back through the states, from whichever was reached.
func (d *device) unwind() {
	if d.state == running {
		d.object.call(methodStop)
	}
	d.stream.halt()
	if d.state >= prepared {
		d.monitor(0)
		if d.stream.timeCode {
			d.object.future(futureDisableTimeCode, nil)
		}
		d.object.call(methodDisposeBuffers)
	}
	if d.object != 0 {
		d.object.call(methodRelease)
	}
	if d.stream.card != nil {
		d.stream.card.Free()
	}
	mem.FreeSlice(d.buffers)
}
