package nodelog

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

// line is one line of a log. Exactly one field is set.
type line struct {
	Start   *Start   `json:"start,omitempty"`
	Sample  *Sample  `json:"sample,omitempty"`
	Event   *Event   `json:"event,omitempty"`
	Request *Request `json:"request,omitempty"`
	End     *End     `json:"end,omitempty"`
}

func (l line) encode(to *json.Encoder, unknown []string) error {
	if unknown == nil {
		return to.Encode(l)
	}
	text, err := json.Marshal(l)
	if err == nil {
		text, err = without(text, unknown)
	}
	if err != nil {
		return err
	}
	return to.Encode(json.RawMessage(text))
}

// Write writes the log as JSON lines. Each is an object whose one key names the record:
// start, sample, event, request or end.
func (l *Log) Write(w io.Writer) error {
	buffered := bufio.NewWriter(w)
	encoder := json.NewEncoder(buffered)
	var err error
	unknown := l.unknown()
	put := func(record line) {
		if err == nil {
			err = record.encode(encoder, unknown)
		}
	}
	put(line{Start: &l.Start})
	for i := range l.Events {
		put(line{Event: &l.Events[i]})
	}
	for i := range l.Samples {
		put(line{Sample: &l.Samples[i]})
	}
	for i := range l.Requests {
		put(line{Request: &l.Requests[i]})
	}
	put(line{End: &l.End})
	if err != nil {
		return err
	}
	return buffered.Flush()
}

// Read reads a log that Write wrote. A log that was cut short is an error.
func Read(r io.Reader) (*Log, error) {
	decoder := json.NewDecoder(r)
	log := &Log{}
	for number := 1; ; number++ {
		var record line
		switch err := decoder.Decode(&record); {
		case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
			return nil, fmt.Errorf("line %d: the log is cut short before its end record", number)
		case err != nil:
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
		switch {
		case (number == 1) != (record.Start != nil):
			return nil, fmt.Errorf("line %d: a log has one start record, on its first line", number)
		case record.Start != nil && record.Start.Version > Version:
			return nil, fmt.Errorf("line 1: log format %d is newer than this ndnlab, which reads up to %d; upgrade it", record.Start.Version, Version)
		case record.Start != nil:
			log.Start = *record.Start
		case record.Sample != nil:
			log.Samples = append(log.Samples, *record.Sample)
		case record.Event != nil:
			log.Events = append(log.Events, *record.Event)
		case record.Request != nil:
			if log.Start.Untraced {
				record.Request.Source, record.Request.Hops = Unknown, Unknown
			}
			log.Requests = append(log.Requests, *record.Request)
		case record.End != nil:
			log.End = *record.End
			return log, nil
		}
	}
}
