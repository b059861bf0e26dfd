package asio

import (
	"bytes"
	"fmt"
	"strings"

	"dssihost/internal/media/pcm"
)

// method is a slot of the driver's COM table.
type method int

const (
	methodRelease method = iota + 2
	methodInit
	methodGetDriverName
	methodGetDriverVersion
	methodGetErrorMessage
	methodStart
	methodStop
	methodGetChannels
	methodGetLatencies
	methodGetBufferSize
	methodCanSampleRate
	methodGetSampleRate
	methodSetSampleRate
	methodGetClockSources
	methodSetClockSource
	methodGetSamplePosition
	methodGetChannelInfo
	methodCreateBuffers
	methodDisposeBuffers
	methodControlPanel
	methodFuture
	methodOutputReady
	methodCount
)

// result is ASIOError.
type result int32

const (
	resultOK         result = 0
	resultSuccess    result = 0x3f4847a0 // the only yes that future has
	resultNotPresent result = -1000
	resultNoClock    result = -995
)

func (r result) failed() bool { return r != resultOK && r != resultSuccess }

func (r result) String() string {
	meanings := [...]string{
		"the hardware is not there", "the hardware is faulty", "a parameter is not valid", "the hardware is in the wrong mode",
		"the hardware is not running", "there is no clock", "there is not enough memory",
	}
	if i := int(r) - int(resultNotPresent); i >= 0 && i < len(meanings) {
		return meanings[i]
	}
	return fmt.Sprintf("error %d", int32(r))
}

// The selectors of future.
const (
	futureEnableTimeCode     = 1
	futureDisableTimeCode    = 2
	futureSetInputMonitor    = 3
	futureCanInputMonitor    = 9
	futureCanTimeCode        = 11
	futureSetIOFormat        = 0x23111961
	futureGetIOFormat        = 0x23111983
	futureCanDoIOFormat      = 0x23112004
	futureCanReportOverload  = 0x24042012
	futureGetInternalBuffers = 0x25042012
)

// sampleType is ASIOSampleType.
type sampleType int32

// Bit 4 of a PCM type means little-endian, and the low bits give its shape.
const littleEndian sampleType = 16

var shapes = map[sampleType]pcm.Format{
	0: pcm.S16, 1: pcm.S24, 2: pcm.S32, 3: pcm.F32, 4: pcm.F64,
	8: pcm.S16In32, 9: pcm.S18In32, 10: pcm.S20In32, 11: pcm.S24In32,
}

func (t sampleType) format() (pcm.Format, error) {
	format, known := shapes[t&^littleEndian]
	switch {
	case t == 32 || t == 33 || t == 40:
		return 0, errDSD
	case !known:
		return 0, fmt.Errorf("its sample type, %d, is not one of ASIO 2.3", t)
	case t&littleEndian == 0:
		format |= pcm.BigEndian
	}
	return format, nil
}

// The structures below are packed to four bytes in C, which happens to leave
// every field where Go puts it.

// wide is ASIOSamples or ASIOTimeStamp.
type wide struct{ high, low uint32 }

func (w wide) value() int64 { return int64(w.high)<<32 | int64(w.low) }

type clockSource struct {
	index, _, _, isCurrent int32
	name                   [32]byte
}

type channelInfo struct {
	channel, isInput, _, _ int32
	sampleType             sampleType
	name                   [32]byte
}

type bufferInfo struct {
	isInput, channel int32
	halves           [2]uintptr
}

type callbacks struct{ bufferSwitch, rateChanged, message, bufferSwitchTimeInfo uintptr }

// timeInfo is ASIOTime, as far as it is read.
type timeInfo struct {
	_         [32]byte // reserved, the speed and the system's time
	position  wide
	_         float64 // the rate
	flags     uint32
	_         [20]byte // reserved, and the time code's speed
	code      wide
	codeFlags uint32
}

const (
	timePositionValid = 1 << 1
	timeRateChanged   = 1 << 4
	timeClockChanged  = 1 << 5

	codeValid   = 1 << 0
	codeRunning = 1 << 1
	codeReverse = 1 << 2
	codeStill   = 1 << 4
)

type inputMonitor struct{ input, output, gain, on, pan int32 }

const (
	monitorUnity  = 0x20000000 // the scale ends at +12 dB
	monitorCentre = 0x3fffffff
)

type ioFormat struct {
	kind int32
	_    [508]byte
}

const (
	formatPCM = 0
	formatDSD = 1
)

// text reads a C string from a field that it may fill to the end.
func text(field []byte) string {
	before, _, _ := bytes.Cut(field, []byte{0})
	return strings.ToValidUTF8(string(bytes.TrimSpace(before)), "?")
}
