package alsa

import (
	"sync"

	"dssihost/internal/media/pcm"
	"dssihost/internal/sys/asound"
)

type direction uintptr

const (
	playback direction = iota
	capture
)

func (d direction) String() string { return [...]string{"playback", "capture"}[d] }

// Modes of snd_pcm_open. With the last two a plug device offers only what its card has.
const (
	openNonblock    = 1
	openOwnChannels = 0x20000
	openOwnFormats  = 0x40000
)

// formatIEC958 is the frames of S/PDIF and HDMI, which some cards leave to software.
const formatIEC958 = 18

// formats are ALSA's numbers for what pcm converts, the most precise first.
var formats = []struct {
	number uintptr
	format pcm.Format
}{
	{14, pcm.F32}, {15, pcm.F32 | pcm.BigEndian},
	{16, pcm.F64}, {17, pcm.F64 | pcm.BigEndian},
	{10, pcm.S32}, {11, pcm.S32 | pcm.BigEndian},
	{32, pcm.S24}, {33, pcm.S24 | pcm.BigEndian},
	{6, pcm.S24In32}, {7, pcm.S24In32 | pcm.BigEndian},
	{25, pcm.S20In32}, {26, pcm.S20In32 | pcm.BigEndian},
	{2, pcm.S16}, {3, pcm.S16 | pcm.BigEndian},
	{0, pcm.S8}, {1, pcm.U8},
}

// access is a way to move samples, with its function for each direction.
type access struct {
	number   uintptr
	planar   bool
	transfer [2]uintptr
}

var accesses = [...]access{{number: 3}, {number: 0}, {number: 4, planar: true}, {number: 1, planar: true}}

var lib struct {
	open, close, link, prepare, start, drop, wait, available uintptr

	hardwareSize, anyHardware, setHardware, setAccess, setFormat, setChannelsMin, setChannelsNear uintptr
	setResample, setRateNear, setPeriodNear, setBufferNear, setPeriodsMin                         uintptr

	softwareSize, currentSoftware, setSoftware, setAvailMin, setStartThreshold, boundary uintptr

	hints, hint, freeHints uintptr
}

var bind = sync.OnceValue(func() error {
	return asound.Bind(map[string]*uintptr{
		"snd_pcm_open":                           &lib.open,
		"snd_pcm_close":                          &lib.close,
		"snd_pcm_link":                           &lib.link,
		"snd_pcm_prepare":                        &lib.prepare,
		"snd_pcm_start":                          &lib.start,
		"snd_pcm_drop":                           &lib.drop,
		"snd_pcm_wait":                           &lib.wait,
		"snd_pcm_avail":                          &lib.available,
		"snd_pcm_writei":                         &accesses[0].transfer[playback],
		"snd_pcm_readi":                          &accesses[0].transfer[capture],
		"snd_pcm_mmap_writei":                    &accesses[1].transfer[playback],
		"snd_pcm_mmap_readi":                     &accesses[1].transfer[capture],
		"snd_pcm_writen":                         &accesses[2].transfer[playback], //nolint:misspell // n is for non-interleaved
		"snd_pcm_readn":                          &accesses[2].transfer[capture],
		"snd_pcm_mmap_writen":                    &accesses[3].transfer[playback], //nolint:misspell // n is for non-interleaved
		"snd_pcm_mmap_readn":                     &accesses[3].transfer[capture],
		"snd_pcm_hw_params_sizeof":               &lib.hardwareSize,
		"snd_pcm_hw_params_any":                  &lib.anyHardware,
		"snd_pcm_hw_params":                      &lib.setHardware,
		"snd_pcm_hw_params_set_access":           &lib.setAccess,
		"snd_pcm_hw_params_set_format":           &lib.setFormat,
		"snd_pcm_hw_params_set_channels_min":     &lib.setChannelsMin,
		"snd_pcm_hw_params_set_channels_near":    &lib.setChannelsNear,
		"snd_pcm_hw_params_set_rate_resample":    &lib.setResample,
		"snd_pcm_hw_params_set_rate_near":        &lib.setRateNear,
		"snd_pcm_hw_params_set_period_size_near": &lib.setPeriodNear,
		"snd_pcm_hw_params_set_buffer_size_near": &lib.setBufferNear,
		"snd_pcm_hw_params_set_periods_min":      &lib.setPeriodsMin,
		"snd_pcm_sw_params_sizeof":               &lib.softwareSize,
		"snd_pcm_sw_params_current":              &lib.currentSoftware,
		"snd_pcm_sw_params":                      &lib.setSoftware,
		"snd_pcm_sw_params_set_avail_min":        &lib.setAvailMin,
		"snd_pcm_sw_params_set_start_threshold":  &lib.setStartThreshold,
		"snd_pcm_sw_params_get_boundary":         &lib.boundary,
		"snd_device_name_hint":                   &lib.hints,
		"snd_device_name_get_hint":               &lib.hint,
		"snd_device_name_free_hint":              &lib.freeHints,
	})
})
