package input

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	maxLineBytes = 16 << 20
	byteOrder    = "\ufeff"
	dosEndOfFile = "\x1a"
)

// EachLine calls visit with every line as UTF-8, without its ending. The text may be
// UTF-8, UTF-16, UTF-32 or Latin-1, with or without a byte-order mark, and lines may
// end in LF, CRLF or CR. A line's bytes are valid only during the call.
func (s *Source) EachLine(visit func(line []byte, at Position) error) error {
	text, err := s.decoded()
	if err != nil {
		return err
	}
	scanner := bufio.NewScanner(text)
	scanner.Buffer(make([]byte, 64<<10), maxLineBytes)
	scanner.Split(new(lineSplitter).split)
	at := Position{File: s.name}
	for scanner.Scan() && scanner.Err() == nil { // after an error, the last line may be cut
		at.Line++
		// Files that were joined have byte-order marks past their first line.
		line := bytes.TrimPrefix(scanner.Bytes(), []byte(byteOrder))
		line = bytes.TrimSuffix(line, []byte(dosEndOfFile))
		if bytes.IndexByte(line, 0) >= 0 {
			return at.Errorf("this is not text; give a text file, plain or compressed with gzip or zstd")
		}
		if !utf8.Valid(line) {
			if line, err = charmap.Windows1252.NewDecoder().Bytes(line); err != nil {
				return at.Errorf("cannot decode this line (%v); save the file as UTF-8", err)
			}
		}
		if err := visit(line, at); err != nil {
			return err
		}
	}
	if errors.Is(scanner.Err(), bufio.ErrTooLong) {
		at.Line++
		return at.Errorf("this line is longer than the limit of %d MiB; break it up", maxLineBytes>>20)
	}
	return scanner.Err()
}

// Text returns the whole source as UTF-8 with LF line endings, if it fits in limit bytes.
func (s *Source) Text(limit int) (string, error) {
	var text []byte
	err := s.EachLine(func(line []byte, at Position) error {
		if len(text)+len(line) >= limit {
			return at.Errorf("the file is longer than the limit of %d KiB for its kind; check that it is the right one", limit>>10)
		}
		text = append(append(text, line...), '\n')
		return nil
	})
	return string(text), err
}

func (s *Source) decoded() (io.Reader, error) {
	buffered := bufio.NewReader(s)
	head, err := buffered.Peek(4)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if wide := wideEncoding(head); wide != nil {
		return wide.NewDecoder().Reader(buffered), nil
	}
	return buffered, nil
}

// wideEncoding knows UTF-16 and UTF-32 by their mark, and unmarked UTF-16 by the zero
// bytes of its first two characters.
func wideEncoding(head []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	zeros := func(i int) bool {
		return len(head) == 4 && head[i] == 0 && head[i+2] == 0 && head[1-i] != 0 && head[3-i] != 0
	}
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), zeros(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), zeros(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// lineSplitter remembers how far it has looked, so that a long line that arrives in
// small reads is searched once.
type lineSplitter struct{ searched int }

func (s *lineSplitter) split(data []byte, atEOF bool) (int, []byte, error) {
	end := s.searched
	for end < len(data) && data[end] != '\n' && data[end] != '\r' {
		end++
	}
	// A CR that ends the data may yet be followed by an LF.
	if open := end == len(data) || end == len(data)-1 && data[end] == '\r'; open && !atEOF || len(data) == 0 {
		s.searched = end
		return 0, nil, nil
	}
	s.searched = 0
	if bytes.HasPrefix(data[end:], []byte("\r\n")) {
		return end + 2, data[:end], nil
	}
	return min(end+1, len(data)), data[:end], nil
}
