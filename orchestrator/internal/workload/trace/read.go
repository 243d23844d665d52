package trace

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"ndnlab/orchestrator/internal/catalogue"
	"ndnlab/orchestrator/internal/input"
	"ndnlab/router-image/suggest"
)

const (
	// MaxRequests is the most requests of a trace.
	MaxRequests = 1_000_000_000
	maxDistinct = 100_000_000
	// hopelessLines is how many malformed lines end the reading early, if they are 9 in 10.
	hopelessLines = 100_000
)

// Load reads a catalogue's trace or a file to its end, and keeps its first keep requests
// for replay. Memory follows the number of distinct contents and clients.
func Load(ctx context.Context, nameOrPath string, options Options, keep int) (t *Trace, err error) {
	path := nameOrPath
	entry, known := catalogue.Traces.Find(nameOrPath)
	if known {
		if path, err = entry.Locate(ctx); err != nil {
			return nil, err
		}
	} else if _, err := os.Stat(path); os.IsNotExist(err) {
		return nil, input.Errorf("there is no file %s%s; check the path", path, suggest.Hint(path, catalogue.Traces.Names()))
	}
	err = input.ReadFile(path, func(source *input.Source) error {
		t, err = read(ctx, source, options, keep)
		return err
	})
	if err != nil {
		return nil, err
	}
	if t.Credit = entry.Credit; entry.Note != "" {
		t.Notes = append(t.Notes, entry.Note)
	}
	return t, nil
}

// record is one request as a format gives it.
type record struct {
	text   []byte // the key; if nil, number is
	number uint64
	at     time.Duration // from any origin
	size   int64         // negative if unknown
	client []byte
}

// A lineParser passes a line's requests to add. If the line is malformed it passes none,
// and says what is wrong with it.
type lineParser func(line []byte) (fault string)

// reader gathers a Trace from the records of any format.
type reader struct {
	*Trace
	ctx            context.Context
	file           input.Position
	options        Options
	keep           int
	keys, clients  numbering
	counts         []uint32 // by id
	goodLines      int
	origin, latest time.Duration
	keptAt         time.Duration
	earliest       time.Duration
	err            error // ends the reading
}

func read(ctx context.Context, source *input.Source, options Options, keep int) (*Trace, error) {
	r := &reader{Trace: &Trace{tick: time.Second}, ctx: ctx, file: input.Position{File: source.Name()}, options: options, keep: keep}
	head, err := source.Peek(oracleSample)
	if err != nil {
		return nil, err
	}
	if options.Format == Oracle || options.Format == "" && looksLikeOracle(head) {
		err = r.readOracle(source)
	} else {
		err = r.readText(source)
	}
	switch {
	case err != nil:
		return nil, err
	case options.namesColumns() && r.Format != CSV:
		return nil, r.file.Errorf("is read as %s, which has no columns to choose; remove them, or set %s to csv", r.Format, formatCure)
	case r.Malformed > r.goodLines:
		return nil, r.mostlyMalformed()
	case r.Requests == 0:
		return nil, r.file.Errorf("the trace has no requests; check that it is the right file")
	}
	r.SHA256 = source.SHA256()
	r.summarise()
	return r.Trace, r.kept.finish()
}

// readText holds the first lines back until they have shown the format.
func (r *reader) readText(source *input.Source) error {
	var head sample
	var parse lineParser
	start := func() (err error) {
		if parse, err = r.choose(&head); err != nil {
			return err
		}
		for _, l := range head.lines {
			if err := r.take(parse, l.text, l.number); err != nil {
				return err
			}
		}
		return nil
	}
	err := source.EachLine(func(line []byte, at input.Position) error {
		r.Lines++
		switch {
		case r.Lines%4096 == 0 && r.ctx.Err() != nil:
			return r.ctx.Err()
		case len(bytes.TrimSpace(line)) == 0:
			return nil
		case parse != nil:
			return r.take(parse, line, at.Line)
		case head.add(line, at.Line):
			return start()
		}
		return nil
	})
	if err == nil && parse == nil {
		err = start()
	}
	if bad, ok := errors.AsType[*input.Error](err); ok && strings.HasPrefix(bad.Message, "this is not text") {
		bad.Message = "this is not text, and the only binary traces are libCacheSim's oracleGeneral; check the file, unpack it if it is neither gzip nor zstd, or set " + formatCure
	}
	return err
}

func (r *reader) take(parse lineParser, line []byte, number int) error {
	if isComment(line) {
		return nil
	}
	before := r.Requests
	if fault := parse(line); fault != "" {
		r.reject(number, line, fault)
	} else if r.Requests > before {
		r.goodLines++
	}
	return r.err
}

func isComment(line []byte) bool { return bytes.HasPrefix(bytes.TrimSpace(line), []byte("#")) }

func (r *reader) reject(number int, line []byte, fault string) {
	if r.Malformed++; r.Malformed == 1 {
		r.FirstMalformed = &Fault{Line: number, Reason: strings.TrimSpace(quoted(line) + " " + fault)}
	}
	if r.Malformed >= hopelessLines && r.Malformed > 9*r.goodLines {
		r.err = r.mostlyMalformed()
	}
}

func quoted(line []byte) string {
	if line == nil {
		return ""
	}
	return input.Quote(string(line))
}

func (r *reader) mostlyMalformed() error {
	return input.Position{File: r.file.File, Line: r.FirstMalformed.Line}.Errorf("%s; read as %s, %d of %d lines are malformed; check the file, or set %s",
		r.FirstMalformed.Reason, r.Format, r.Malformed, r.Malformed+r.goodLines, formatCure)
}

func (r *reader) add(rec *record) {
	var id, client uint32
	if rec.text == nil {
		id = r.keys.ofNumber(rec.number)
	} else {
		id = r.keys.ofText(rec.text)
	}
	if int(id) == len(r.counts) {
		r.counts = append(r.counts, 0)
	}
	r.counts[id]++
	if rec.size >= 0 && r.options.Size != None {
		r.Sized++
		r.Bytes += float64(rec.size)
	}
	if r.hasClients {
		client = r.clients.ofText(rec.client)
	}
	if r.Timed {
		rec.at = r.clock(rec.at)
	}
	if r.Requests++; r.Requests <= r.keep && r.err == nil {
		r.kept.put(uint64(id))
		if r.Timed {
			r.kept.put(zigzag(int64(rec.at - r.keptAt)))
			r.keptAt = rec.at
		}
		if r.hasClients {
			r.kept.put(uint64(client))
		}
		r.err = r.kept.err
	}
	if r.Requests > MaxRequests || max(id, client) >= maxDistinct {
		r.err = r.file.Errorf("the trace passes the limit of %d requests, or of %d contents or clients; use a part of it", MaxRequests, maxDistinct)
	}
}

// clock returns a time as counted from the first request's.
func (r *reader) clock(at time.Duration) time.Duration {
	if r.Requests == 0 {
		r.origin = at
	}
	at -= r.origin
	for at%r.tick != 0 {
		r.tick /= 10
	}
	if at < r.latest {
		r.OutOfOrder++
	}
	r.latest, r.earliest = max(r.latest, at), min(r.earliest, at)
	return at
}

func (r *reader) note(format string, args ...any) {
	r.Notes = append(r.Notes, r.file.File+": "+fmt.Sprintf(format, args...))
}

func (r *reader) summarise() {
	r.Distinct, r.Clients = len(r.counts), int(r.clients.count)
	top := 0
	for id, count := range r.counts {
		if count > r.counts[top] {
			top = id
		}
		if count == 1 {
			r.OneTimers++
		}
	}
	r.TopItem, r.TopCount = r.keys.name(uint32(top)), int(r.counts[top])
	r.Min, r.Max = r.keys.bounds()
	if r.keep > 0 {
		r.numbers = r.keys.ownNumbers()
	}
	r.popularity = r.counts
	if r.Timed {
		r.Seconds = r.latest.Seconds() - r.earliest.Seconds() + r.tick.Seconds()
	}
	if f := r.FirstMalformed; f != nil {
		r.note("malformed lines left out: %d of %d. The first is line %d: %s.", r.Malformed, r.Lines, f.Line, f.Reason)
	}
}
