package fragment

import (
	"errors"
	"math"

	"ndnlab/router-image/ndn"
)

// ErrOversized marks an element of a stream that is too large to be a frame.
var ErrOversized = errors.New("an element of the stream is larger than any NDN frame")

var errUnframed = errors.New("the stream is not a series of NDN packets")

// Next returns the first frame of stream and its size, which is 0 if the frame is not all
// there yet. With ErrOversized, size bytes are to be skipped, which may be more than stream
// holds. After any other error the place of the next frame is unknown.
func Next(stream []byte) (frame []byte, size int, err error) {
	typ, typeWidth := readNumber(stream)
	if typeWidth == 0 {
		return nil, 0, nil
	}
	if typ == 0 || typ > math.MaxUint32 {
		return nil, 0, errUnframed
	}
	length, lengthWidth := readNumber(stream[typeWidth:])
	if lengthWidth == 0 {
		return nil, 0, nil
	}
	head := typeWidth + lengthWidth
	if length > uint64(math.MaxInt32-head) {
		return nil, 0, errUnframed
	}
	switch size = head + int(length); {
	case size > ndn.MaxFrameSize:
		return nil, size, ErrOversized
	case size > len(stream):
		return nil, 0, nil
	}
	return stream[:size:size], size, nil
}

// readNumber reads a type or a length; the width is 0 if it is cut short. Unlike the
// decoder it takes one that is wider than need be, so that this costs only its own frame.
func readNumber(b []byte) (n uint64, width int) {
	switch {
	case len(b) == 0:
		return 0, 0
	case b[0] < 253:
		return uint64(b[0]), 1
	}
	if width = 1 + 2<<(b[0]-253); len(b) < width {
		return 0, 0
	}
	for _, digit := range b[1:width] {
		n = n<<8 | uint64(digit)
	}
	return n, width
}
