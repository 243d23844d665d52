package trace

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"time"

	"ndnlab/orchestrator/internal/input"
)

// An oracleGeneral record is, little-endian and unpadded: uint32 seconds, uint64 object,
// uint32 size, and int64 index of the object's next request.
const (
	oracleRecord = 24
	oracleSample = 128 * oracleRecord
)

// plausibleOracle checks the one field that can be wrong. No text, in any encoding, passes.
func plausibleOracle(rec []byte) bool {
	next := int64(binary.LittleEndian.Uint64(rec[16:]))
	return next == -1 || next == math.MaxInt64 || next > 0 && next < 1<<35
}

// looksLikeOracle wants plausible records, nearly all of them in order of time.
func looksLikeOracle(head []byte) bool {
	records, backwards := len(head)/oracleRecord, 0
	for i := range records {
		rec := head[i*oracleRecord:]
		if !plausibleOracle(rec) {
			return false
		}
		if i > 0 && binary.LittleEndian.Uint32(rec) < binary.LittleEndian.Uint32(head[(i-1)*oracleRecord:]) {
			backwards++
		}
	}
	return records > 0 && backwards <= (records+3)/4
}

func (r *reader) readOracle(source *input.Source) error {
	r.adopt(&reading{format: Oracle, timed: r.options.Time != None, certain: true})
	unit := time.Second
	if r.options.TimeUnit != "" {
		if unit = timeUnits[r.options.TimeUnit]; unit > time.Second {
			return r.file.Errorf("oracleGeneral does not count days; remove --time-unit (workload.time_unit)")
		}
	}
	buffered := bufio.NewReaderSize(source, 64<<10)
	rec := make([]byte, oracleRecord)
	for r.err == nil {
		_, err := io.ReadFull(buffered, rec)
		if errors.Is(err, io.EOF) {
			break
		}
		switch r.Lines++; {
		case errors.Is(err, io.ErrUnexpectedEOF):
			r.reject(r.Lines, nil, "the last record is cut short")
		case err != nil:
			return err
		case r.Lines%4096 == 0 && r.ctx.Err() != nil:
			return r.ctx.Err()
		case !plausibleOracle(rec) && binary.LittleEndian.Uint64(rec[16:]) != 0: // some writers leave it 0
			r.reject(r.Lines, nil, "this record's next access is no request's index")
		default:
			r.row.reset()
			r.row.at = time.Duration(binary.LittleEndian.Uint32(rec)) * unit
			r.row.numbers = append(r.row.numbers, binary.LittleEndian.Uint64(rec[4:]))
			r.row.size = int64(binary.LittleEndian.Uint32(rec[12:]))
			r.addRow(r.Lines)
		}
	}
	return r.err
}
