package httpapi

import (
	"encoding/binary"
	"math"
	"net/http"
	"slices"

	"dssihost/internal/control"
)

// About a second: a listener that is further behind loses audio.
const audioBacklog = 50

// audio streams the master as a WAV file with no end. WAV cannot change its
// rate or width midway, so the stream ends when the master's do.
func (s *service) audio(w http.ResponseWriter, r *http.Request) error {
	status := s.Host.Status()
	if status.Rate == 0 {
		return refuse(http.StatusConflict, "there is no audio yet: %s", status.Waiting)
	}
	heard := make(chan control.Audio, audioBacklog)
	defer s.Host.Listen(func(audio control.Audio) {
		audio.Samples = slices.Clone(audio.Samples)
		select {
		case heard <- audio:
		default:
		}
	})()

	w.Header().Set("Content-Type", "audio/wav")
	w.Header().Set("X-Accel-Buffering", "no")
	for out := endlessWAVHeader(status.Rate, status.Channels); push(w, out); {
		select {
		case <-r.Context().Done():
			return nil
		case audio := <-heard:
			if audio.Rate != status.Rate || audio.Channels != status.Channels {
				return nil
			}
			out, _ = binary.Append(out[:0], binary.LittleEndian, audio.Samples)
		}
	}
	return nil
}

// endlessWAVHeader is 44 bytes long, for 32-bit floats. Players take the largest size as unknown.
func endlessWAVHeader(rate, channels int) []byte {
	const formatSize, floatFormat, sampleSize = 16, 3, 4
	order := binary.LittleEndian
	header := order.AppendUint32([]byte("RIFF"), math.MaxUint32)
	header = order.AppendUint32(append(header, "WAVEfmt "...), formatSize)
	header = order.AppendUint16(header, floatFormat)
	header = order.AppendUint16(header, uint16(channels))
	header = order.AppendUint32(header, uint32(rate))
	header = order.AppendUint32(header, uint32(rate*channels*sampleSize))
	header = order.AppendUint16(header, uint16(channels*sampleSize))
	header = order.AppendUint16(header, 8*sampleSize)
	return order.AppendUint32(append(header, "data"...), math.MaxUint32)
}
