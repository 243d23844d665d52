package trace

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"runtime"
)

// spoolMemory is how many bytes of requests stay in memory.
const spoolMemory = 8 << 20

// spool is a sequence of varints that moves to a temporary file when it grows long. Once
// finished, it can be read by any number of goroutines.
type spool struct {
	memory int // the bytes that it holds before it moves to the file
	buffer []byte
	file   *os.File
	size   int64 // of the file
	err    error
}

func (s *spool) put(n uint64) {
	s.buffer = binary.AppendUvarint(s.buffer, n)
	if len(s.buffer) >= s.memory {
		s.spill()
	}
}

func (s *spool) spill() {
	var err error
	if s.file == nil {
		s.file, err = unlinkedFile()
	}
	if err == nil {
		_, err = s.file.Write(s.buffer)
	}
	if err != nil {
		s.err = fmt.Errorf("cannot keep a long trace in a temporary file (%w); "+
			"set TMPDIR to a folder with room, or ask for fewer requests", err)
	}
	s.size += int64(len(s.buffer))
	s.buffer = s.buffer[:0]
}

// unlinkedFile returns a file whose space is freed once it is unreachable or the process ends.
func unlinkedFile() (*os.File, error) {
	file, err := os.CreateTemp("", "ndnlab-trace-")
	if err == nil && os.Remove(file.Name()) != nil { // Windows removes no open file
		runtime.SetFinalizer(file, func(f *os.File) { _, _ = f.Close(), os.Remove(f.Name()) })
	}
	return file, err
}

func (s *spool) finish() error {
	if s.file != nil {
		s.spill()
		s.buffer = nil
	}
	return s.err
}

// length is how many bytes were put.
func (s *spool) length() int64 { return s.size + int64(len(s.buffer)) }

// discard frees the spool's memory and file at once.
func (s *spool) discard() {
	if s.file != nil {
		_ = s.file.Close() // nothing in it is needed
	}
	*s = spool{}
}

// open returns a function that gives the next number on each call.
func (s *spool) open() func() uint64 { return s.openAt(0, 64<<10) }

// openAt is like open, from an earlier length on.
func (s *spool) openAt(start int64, bufferSize int) func() uint64 {
	var from io.ByteReader
	if s.file == nil {
		from = bytes.NewReader(s.buffer[start:])
	} else {
		from = bufio.NewReaderSize(io.NewSectionReader(s.file, start, s.size-start), bufferSize)
	}
	return func() uint64 {
		n, err := binary.ReadUvarint(from)
		if err != nil { // a failing disk; a run must not go on with other requests
			panic(fmt.Sprintf("reading back the trace's requests: %v", err))
		}
		return n
	}
}

func zigzag(n int64) uint64   { return uint64(n<<1 ^ n>>63) }
func unzigzag(n uint64) int64 { return int64(n>>1) ^ -int64(n&1) }
