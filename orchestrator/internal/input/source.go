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
	"github.com/klauspost/compress/zstd"
)

// The limits on every input. Real traces shrink some 30 times at best, so a file that
// expands maxExpansion times is refused long before it reaches maxBytes.
const (
	maxBytes      = 8 << 30
	maxExpansion  = 200
	freeExpansion = 64 << 20
	// maxWindow is what zstd --long uses, and the most that zstd itself decodes unasked.
	maxWindow = 128 << 20
)

var (
	gzipMagic = []byte{0x1f, 0x8b, 0x08}
	zstdMagic = []byte{0x28, 0xb5, 0x2f, 0xfd}
)

// isZstd also knows a skippable frame, with which pzstd starts its files.
func isZstd(head []byte) bool {
	return bytes.Equal(head, zstdMagic) || len(head) == 4 && head[0]&0xf0 == 0x50 && string(head[1:]) == "\x2a\x4d\x18"
}

// Source is the bytes of a file, decompressed if their content says they need it.
type Source struct {
	name    string
	stored  *countingReader
	content *bufio.Reader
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
	head, err := buffered.Peek(len(zstdMagic))
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, s.unreadable(err)
	}
	var unpacked io.Reader
	switch {
	case bytes.HasPrefix(head, gzipMagic):
		unpacked, err = gzip.NewReader(buffered)
	case isZstd(head):
		// With a concurrency of 1 the decoder starts no goroutine, and so needs no closing.
		unpacked, err = zstd.NewReader(buffered, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow), zstd.WithDecoderMaxMemory(maxWindow))
	default:
		return s, nil
	}
	if err != nil {
		return nil, s.unreadable(err)
	}
	s.content = bufio.NewReader(unpacked)
	return s, nil
}

// Peek returns the next n bytes, or as many as are left, without consuming them or decoding
// them as text. n is at most 4096.
func (s *Source) Peek(n int) ([]byte, error) {
	head, err := s.content.Peek(n)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, s.unreadable(err)
	}
	return head, nil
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
	if errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) {
		return Position{File: s.name}.Errorf("needs a zstd window above the limit of %d MiB; decompress it first, with zstd -d --long=31", maxWindow>>20)
	}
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
