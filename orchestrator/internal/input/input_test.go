package input

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"
)

func zipped(data []byte) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write(data)
	_ = w.Close()
	return out.Bytes()
}

func lines(r io.Reader) (got []string, err error) {
	source, err := NewSource("f", r)
	if err != nil {
		return nil, err
	}
	err = source.EachLine(func(line []byte, _ Position) error {
		got = append(got, string(line))
		return nil
	})
	return got, err
}

func TestTextReadsTheSameHoweverSaved(t *testing.T) {
	encodings := []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.ISO8859_1,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	}
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.SliceOfN(rapid.StringMatching(`[a-z1 éü#]{2,9}`), 1, 5).Draw(t, "lines")
		ending := rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(t, "ending")
		text := strings.Join(want, ending) + rapid.SampledFrom([]string{"", ending}).Draw(t, "last")
		data, err := rapid.SampledFrom(encodings).Draw(t, "encoding").NewEncoder().Bytes([]byte(text))
		if err != nil {
			t.Fatal(err)
		}
		switch rapid.SampledFrom([]string{"plain", "gzip", "zstd", "pzstd"}).Draw(t, "packing") {
		case "gzip":
			data = zipped(data)
		case "zstd":
			data = zstd.EncodeTo(nil, data)
		case "pzstd":
			data = zstd.EncodeTo([]byte("\x50\x2a\x4d\x18\x04\x00\x00\x00size"), data)
		}
		got, err := lines(iotest.OneByteReader(bytes.NewReader(data)))
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("read %q, %v; want %q", got, err, want)
		}
	})
}

func TestRefusals(t *testing.T) {
	whole := zipped(bytes.Repeat([]byte("1 2 3\n"), 1000))
	block := zipped(append(bytes.Repeat([]byte(" "), 1<<20), '\n'))
	for want, data := range map[string][]byte{
		"f: is damaged or cut short": whole[:len(whole)-6],
		"f: is damaged or cut":       zstd.EncodeTo(nil, whole)[:20],
		"f: needs a zstd window":     []byte("\x28\xb5\x2f\xfd\x00\xa0\x09\x00\x00a"),
		"f:2: this is not text":      []byte("text\nab\x00"),
		"f:1: this line is longer":   bytes.Repeat([]byte("1"), maxLineBytes+1),
		"f: expands to more than":    bytes.Repeat(block, 200),
	} {
		_, err := lines(bytes.NewReader(data))
		if _, ok := errors.AsType[*Error](err); !ok || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
