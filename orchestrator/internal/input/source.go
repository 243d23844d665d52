package input

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"os"

	"github.com/klauspost/compress/gzip"
)

// The limits on every input. Real traces shrink some 30 times at best, so a file that
// expands maxExpansion times is refused long before it reaches maxBytes.
const (
	maxBytes      = 8 << 30
	maxExpansion  = 200
	freeExpansion = 64 << 20
)

var gzipMagic = []byte{0x1f, 0x8b}

// Source is the bytes of a file, decompressed if their content says they need it.
type Source struct {
	name    string
	stored  *countingReader
	content io.Reader
	size    int64
	digest  hash.Hash
}

// ReadFile opens a file, passes it to read and closes it. The error for a file that
// cannot be opened has no position, so the caller can add where it was named.
func ReadFile(path string, read func(*Source) error) error {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return Errorf("there is no file %s; check the path", path)
	}
	if err != nil {
		return Errorf("cannot %v", err)
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return Errorf("%s is a folder; name a file", path)
	}
	source, err := NewSource(path, file)
	if err != nil {
		return err
	}
	return read(source)
}

// NewSource reads from r, and calls it by name in errors.
func NewSource(name string, r io.Reader) (*Source, error) {
	s := &Source{name: name, stored: &countingReader{r: r}, digest: sha256.New()}
	buffered := bufio.NewReaderSize(s.stored, 64<<10)
	s.content = buffered
	head, err := buffered.Peek(len(gzipMagic))
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, s.unreadable(err)
	}
	if bytes.Equal(head, gzipMagic) {
		if s.content, err = gzip.NewReader(buffered); err != nil {
			return nil, s.unreadable(err)
		}
	}
	return s, nil
}

// Name returns what errors call the source.
func (s *Source) Name() string { return s.name }

// Read implements io.Reader. Its errors, but for io.EOF, are of type *Error.
func (s *Source) Read(p []byte) (int, error) {
	n, err := s.content.Read(p)
	s.size += int64(n)
	s.digest.Write(p[:n])
	switch {
	case s.size > maxBytes:
		return 0, &Error{File: s.name, Message: fmt.Sprintf("holds more than the limit of %d GiB; use a part of it", maxBytes>>30)}
	case s.size > freeExpansion+maxExpansion*s.stored.count:
		return 0, &Error{File: s.name, Message: fmt.Sprintf("expands to more than %d times its size; if that is right, decompress it first", maxExpansion)}
	case err != nil && !errors.Is(err, io.EOF):
		return n, s.unreadable(err)
	}
	return n, err
}

// SHA256 returns the checksum of the decompressed bytes read so far.
func (s *Source) SHA256() string { return hex.EncodeToString(s.digest.Sum(nil)) }

func (s *Source) unreadable(err error) error {
	return Position{File: s.name}.Errorf("is damaged or cut short (%v); get a fresh copy", err)
}

type countingReader struct {
	r     io.Reader
	count int64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.count += int64(n)
	return n, err
}
