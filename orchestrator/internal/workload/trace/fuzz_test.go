package trace

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"ndnlab/orchestrator/internal/input"
)

// fuzzOptions are picked by the bits of a fuzzed number.
var fuzzOptions = []func(*Options){
	func(o *Options) { o.Order = FileOrder },
	func(o *Options) { o.Key = "2" },
	func(o *Options) { o.Time = "1" },
	func(o *Options) { o.Router = "3" },
	func(o *Options) { o.Delimiter = "::" },
	func(o *Options) { o.Delimiter = " " },
	func(o *Options) { o.Time = None },
	func(o *Options) { o.DateOrder, o.TimeUnit = "dmy", "ms" },
}

func fuzz(f *testing.F, format string) {
	for _, s := range samples {
		if format == "" || s.format == format {
			f.Add(s.text, uint8(0))
		}
	}
	for _, k := range kinds {
		if format == "" || k.format == format {
			text, _ := k.write(6)
			f.Add(text, uint8(0))
		}
	}
	f.Fuzz(func(t *testing.T, text string, bits uint8) {
		options := Options{Format: format}
		for i, set := range fuzzOptions {
			if bits>>i&1 == 1 {
				set(&options)
			}
		}
		trace, err := readString(text, options)
		if err != nil {
			if bad, ok := errors.AsType[*input.Error](err); !ok || bad.File != "t" {
				t.Fatalf("%v does not name the file", err)
			}
			return
		}
		checkConsistent(t, trace)
	})
}

func checkConsistent(t *testing.T, trace *Trace) {
	items := collect(trace.Requests, trace.Items(nil))
	slices.Sort(items)
	if len(slices.Compact(items)) != trace.Distinct {
		t.Errorf("%d keys became another number of contents", trace.Distinct)
	}
	if times := collect(trace.Requests, trace.Times(trace.Requests)); !slices.IsSorted(times) || times[0] != 0 {
		t.Errorf("times %v", times)
	}
	var seen uint32
	for _, asker := range collect(trace.Requests, trace.Askers()) {
		if asker > seen {
			t.Fatalf("asker %d comes before asker %d", asker, seen)
		}
		seen = max(seen, asker+1)
	}
	if names := trace.AskerNames(); len(names) != trace.Clients && trace.Clients <= maxAskerNames {
		t.Errorf("%d askers have the names %v", trace.Clients, names)
	}
	if fit := trace.Fit(); !(fit.Alpha >= 0 && fit.Regression >= 0) || strings.Contains(trace.Columns, "\n") {
		t.Errorf("fit %v, columns %q", fit, trace.Columns)
	}
}

func FuzzDetection(f *testing.F) { fuzz(f, "") }
func FuzzFIMI(f *testing.F)      { fuzz(f, FIMI) }
func FuzzSPMF(f *testing.F)      { fuzz(f, SPMF) }
func FuzzKeys(f *testing.F)      { fuzz(f, Keys) }
func FuzzBaskets(f *testing.F)   { fuzz(f, Baskets) }
func FuzzCSV(f *testing.F)       { fuzz(f, CSV) }
func FuzzCLF(f *testing.F)       { fuzz(f, CLF) }
func FuzzW3C(f *testing.F)       { fuzz(f, W3C) }
func FuzzSquid(f *testing.F)     { fuzz(f, Squid) }
func FuzzOracle(f *testing.F)    { fuzz(f, Oracle) }
