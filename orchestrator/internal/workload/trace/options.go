// Package trace reads recorded requests in the formats that users have, as a stream.
package trace

import (
	"slices"
	"strings"
	"time"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/router-image/suggest"
)

// The formats of a trace.
const (
	FIMI   = "fimi"
	SPMF   = "spmf"
	Keys   = "keys"
	CSV    = "csv"
	CLF    = "clf"
	Oracle = "oracle-general"
)

// None leaves a time, size or client column unread.
const None = "none"

// Options overrides what is recognised from the content. Its zero value overrides nothing.
type Options struct {
	Format string
	// The columns of a table, each a name or a number from 1.
	Key, Time, Size, Client string
	TimeUnit                string // of times that are plain numbers
	DateOrder               string // of dates such as 01/02/2024
}

// Option is one field of Options, as a scenario key and as a flag.
type Option struct {
	Key, Flag, Usage string
	Choices          []string // nil if any text will do
	field            func(*Options) *string
}

var timeUnits = map[string]time.Duration{"d": 24 * time.Hour, "s": time.Second, "ms": time.Millisecond, "us": time.Microsecond, "100ns": 100, "ns": 1}

// AllOptions lists the fields of Options.
var AllOptions = []Option{
	{"workload.trace_format", "trace-format", "read the trace as `FORMAT`: fimi, spmf, keys, csv, clf or oracle-general (default: by its content)",
		[]string{FIMI, SPMF, Keys, CSV, CLF, Oracle}, func(o *Options) *string { return &o.Format }},
	{"workload.columns.key", "key-column", "the `COLUMN` that says what is asked for: a name, or a number from 1", nil, func(o *Options) *string { return &o.Key }},
	{"workload.columns.time", "time-column", "the `COLUMN` of times, or none", nil, func(o *Options) *string { return &o.Time }},
	{"workload.columns.size", "size-column", "the `COLUMN` of sizes, which only trace info reports, or none", nil, func(o *Options) *string { return &o.Size }},
	{"workload.columns.client", "client-column", "the `COLUMN` of clients, each of which stays on one router, or none", nil, func(o *Options) *string { return &o.Client }},
	{"workload.time_unit", "time-unit", "the `UNIT` of numeric times: d, s, ms, us, 100ns or ns",
		[]string{"d", "s", "ms", "us", "100ns", "ns"}, func(o *Options) *string { return &o.TimeUnit }},
	{"workload.date_order", "date-order", "the `ORDER` of dates such as 01/02/2024: dmy or mdy", []string{"dmy", "mdy"}, func(o *Options) *string { return &o.DateOrder }},
}

var aliases = map[string]string{"oraclegeneral": Oracle, "tsv": CSV, "combined": CLF, "key-per-line": Keys, "µs": "us"}

// Set checks a value and stores it. "auto" leaves the choice to the content.
func (o Option) Set(into *Options, value string) error {
	value = strings.ToLower(strings.TrimSpace(value))
	if alias, ok := aliases[value]; ok && o.Choices != nil {
		value = alias
	}
	switch {
	case value == "auto":
		value = ""
	case value == "":
		return input.Errorf("%s needs a single value", o.Key)
	case o.Choices != nil && !slices.Contains(o.Choices, value):
		return input.Errorf("%s is %s but must be one of auto, %s%s", o.Key, input.Quote(value), input.Choices(o.Choices), suggest.Hint(value, o.Choices))
	}
	*o.field(into) = value
	return nil
}

func (o Options) namesColumns() bool {
	return slices.ContainsFunc([]string{o.Key, o.Time, o.Size, o.Client}, func(c string) bool { return c != "" && c != None })
}

const formatCure = "--trace-format (workload.trace_format)"
