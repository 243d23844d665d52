package workload

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ndnlab/orchestrator/internal/input"
	"ndnlab/scripts/testenv"
)

func readText(text string) (*Trace, error) {
	source, err := input.NewSource("t.dat", strings.NewReader(text))
	if err != nil {
		return nil, err
	}
	return readTrace(context.Background(), source, MaxRequests)
}

func wantInputError(t *testing.T, err error, want string) {
	t.Helper()
	if _, ok := errors.AsType[*input.Error](err); !ok || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an input error with %q", err, want)
	}
}

func TestFIMI(t *testing.T) {
	for text, want := range map[string][]uint32{
		"0 5 5 \n\n7\t007 # note\n# 9\n3":                    {0, 5, 5, 7, 7, 3},
		"1 4294967297 1 18446744073709551615 4294967297\r\n": {0, 1, 0, 2, 1},
	} {
		if trace, err := readText(text); err != nil || !slices.Equal(trace.items, want) {
			t.Errorf("%q: got %v, %v; want %v", text, trace, err, want)
		}
	}
	for text, want := range map[string]string{
		"1 2\n3 -1": `t.dat:2: "-1" is not`, "1,2": `t.dat:1: "1,2" is not`, "1.5 2": `"1.5" is not`,
		"18446744073709551616": "64 bits", "": "no requests", "# only\n": "no requests",
	} {
		_, err := readText(text)
		wantInputError(t, err, want)
	}
}

func TestRetailHasItsPublishedCounts(t *testing.T) {
	t.Setenv(input.DataVariable, t.TempDir()+string(os.PathListSeparator)+testenv.Shared(t, "data"))
	trace, err := LoadTrace(t.Context(), "retail", MaxRequests)
	if err != nil {
		t.Fatal(err)
	}
	top := 0
	for _, item := range trace.items {
		if item == 39 {
			top++
		}
	}
	if trace.Requests != 908_576 || len(trace.items) != 908_576 || trace.Distinct != 16_470 || top != 50_675 {
		t.Errorf("%d requests, %d distinct, %d for item 39", trace.Requests, trace.Distinct, top)
	}
}

func TestCatalogueRefusesWhatIsNotTheTrace(t *testing.T) {
	dir := t.TempDir()
	t.Setenv(input.DataVariable, dir)
	_, err := LoadTrace(t.Context(), "retail", 10)
	wantInputError(t, err, "retail.dat.gz, anywhere under NDNLAB_DATA")
	if err := os.WriteFile(filepath.Join(dir, "retail.dat"), []byte("0 1 2\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err = LoadTrace(t.Context(), "retail", 10)
	wantInputError(t, err, "is not the retail trace")
}

func FuzzFIMI(f *testing.F) {
	for _, seed := range []string{"1 2 3\n4", "\xff\xfe1\x00", "\x1f\x8b\x08", "99999999999 1 # x\r"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		trace, err := readText(text)
		if err != nil {
			wantInputError(t, err, "t.dat")
			return
		}
		if distinct := len(slices.Compact(slices.Sorted(slices.Values(trace.items)))); distinct != trace.Distinct {
			t.Errorf("%d keys became %d contents", trace.Distinct, distinct)
		}
	})
}

func BenchmarkLoadRetail(b *testing.B) {
	path := testenv.Shared(b, "data", "traces", "retail.dat.gz")
	for b.Loop() {
		if _, err := LoadTrace(b.Context(), path, MaxRequests); err != nil {
			b.Fatal(err)
		}
	}
}
