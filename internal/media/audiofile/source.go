package audiofile

import (
	"bufio"
	"io"
	"os"
)

// source counts what is read from a pipe or a file.
type source struct {
	buffer   *bufio.Reader
	position int64
	// file and size are set only for a regular file.
	file *os.File
	size int64
}

func newSource(in io.Reader) *source {
	s := &source{buffer: bufio.NewReader(in)}
	s.file, s.position, s.size = regularFile(in)
	return s
}

// regularFile returns the regular file behind a stream, if there is one, and where it stands.
func regularFile(stream any) (file *os.File, position, size int64) {
	file, ok := stream.(*os.File)
	if !ok {
		return nil, 0, 0
	}
	status, err := file.Stat()
	if err != nil || !status.Mode().IsRegular() {
		return nil, 0, 0
	}
	if position, err = file.Seek(0, io.SeekCurrent); err != nil {
		return nil, 0, 0
	}
	return file, position, status.Size()
}

func (s *source) Read(p []byte) (int, error) {
	n, err := s.buffer.Read(p)
	s.position += int64(n)
	return n, err
}

func (s *source) take(count int64) ([]byte, error) {
	data := make([]byte, count)
	_, err := io.ReadFull(s, data)
	return data, err
}

// skip goes backwards too, in a regular file.
func (s *source) skip(count int64) error {
	if s.file == nil {
		_, err := io.CopyN(io.Discard, s, count)
		return err
	}
	s.position += count
	s.buffer.Reset(s.file)
	_, err := s.file.Seek(s.position, io.SeekStart)
	return err
}
