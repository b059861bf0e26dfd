package smf

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
)

const (
	chunkHeaderSize = 8
	fileHeaderSize  = 6
	// headerSearch is how far in the header may start: past a MacBinary header, say.
	headerSearch = 1024
)

var (
	headerID = []byte("MThd")
	trackID  = []byte("MTrk")
)

// layout is what a file's chunks say.
type layout struct {
	sequential bool
	division   division
	tracks     [][]byte
}

// division says what a tick is: a part of a quarter note, or of a second.
type division struct {
	ticksPerQuarter float64
	ticksPerSecond  float64
}

var errNoHeader = errors.New("not a Standard MIDI File (it has no MThd header); export the song as .mid")

func findHeader(data []byte) int { return bytes.Index(data[:min(len(data), headerSearch)], headerID) }

func (s *Song) split(data []byte) (layout, error) {
	data = unwrapRMID(data)
	start := findHeader(data)
	if start < 0 {
		return layout{}, errNoHeader
	}
	header, rest, _ := cutChunk(data[start:], binary.BigEndian)
	if len(header) < fileHeaderSize {
		return layout{}, errors.New("the MIDI file's header is cut short; copy or export it again")
	}
	kind, promised := binary.BigEndian.Uint16(header), int(binary.BigEndian.Uint16(header[2:]))
	if kind > 2 {
		return layout{}, fmt.Errorf("the MIDI file is of type %d; export it as type 0, 1 or 2", kind)
	}
	division, err := readDivision(header[4], header[5])
	if err != nil {
		return layout{}, err
	}
	tracks := s.findTracks(rest)
	if len(tracks) != promised {
		s.warn("the header counts %d tracks and the file holds %d", promised, len(tracks))
	}
	return layout{sequential: kind == 2, division: division, tracks: tracks}, nil
}

// findTracks returns the bodies of the track chunks, and skips chunks of other kinds.
func (s *Song) findTracks(data []byte) (tracks [][]byte) {
	for len(data) >= chunkHeaderSize {
		body, rest, whole := cutChunk(data, binary.BigEndian)
		switch {
		case bytes.HasPrefix(data, trackID):
			if !whole {
				// The file is cut short, or just the length is wrong and more tracks follow.
				s.warn("track %d claims more bytes than the file has", len(tracks)+1)
				rest = fromNextTrack(body)
				body = body[:len(body)-len(rest)]
			}
			tracks = append(tracks, body)
		case !whole || !isChunkID(data[:4]):
			if rest = fromNextTrack(data); rest != nil {
				s.warn("stray bytes before track %d are skipped", len(tracks)+1)
			}
		}
		data = rest
	}
	return tracks
}

func fromNextTrack(data []byte) []byte {
	if at := bytes.Index(data, trackID); at >= 0 {
		return data[at:]
	}
	return nil
}

func isChunkID(id []byte) bool {
	return !bytes.ContainsFunc(id, func(r rune) bool { return r < ' ' || r > '~' })
}

// cutChunk returns the body of the chunk that data starts with, or as much as there is of it.
func cutChunk(data []byte, order binary.ByteOrder) (body, rest []byte, whole bool) {
	if len(data) < chunkHeaderSize {
		return nil, nil, false
	}
	size, data := order.Uint32(data[4:]), data[chunkHeaderSize:]
	if uint64(size) > uint64(len(data)) {
		return data, nil, false
	}
	return data[:size], data[size:], true
}

// unwrapRMID returns the MIDI file inside a RIFF file, or else data itself.
func unwrapRMID(data []byte) []byte {
	if len(data) < 12 || string(data[:4]) != "RIFF" || string(data[8:12]) != "RMID" {
		return data
	}
	for chunks := data[12:]; len(chunks) >= chunkHeaderSize; {
		body, rest, _ := cutChunk(chunks, binary.LittleEndian)
		if string(chunks[:4]) == "data" {
			return body
		}
		chunks = rest[min(len(body)%2, len(rest)):]
	}
	return data
}

func readDivision(high, low byte) (division, error) {
	var d division
	switch frames := -int(int8(high)); {
	case high < 0x80:
		d.ticksPerQuarter = float64(int(high)<<8 | int(low))
	case frames == 29: // stands for NTSC's drop-frame rate
		d.ticksPerSecond = float64(low) * 30000 / 1001
	default:
		d.ticksPerSecond = float64(low) * float64(frames)
	}
	if d == (division{}) {
		return d, errors.New("the MIDI file's header gives a resolution of 0 ticks; export it again")
	}
	return d, nil
}
