package units

import (
	"testing"
	"time"
)

func check[T comparable](t *testing.T, read func(string) (T, bool), good map[string]T, bad ...string) {
	t.Helper()
	for text, want := range good {
		if got, ok := read(text); !ok || got != want {
			t.Errorf("%q read as %v, %v; want %v", text, got, ok, want)
		}
	}
	for _, text := range append(bad, "", "-1", "NaN", ".inf", "1e999", "1,5") {
		if got, ok := read(text); ok {
			t.Errorf("%q was accepted as %v", text, got)
		}
	}
}

func TestQuantities(t *testing.T) {
	check(t, Count, map[string]int64{"0": 0, "20_000": 20000, "1e6": 1e6, "5.0": 5}, "1.5", "100.000", "000", "1e30", "5k")
	check(t, Duration, map[string]time.Duration{"0": 0, "2.5 ms": 2500 * time.Microsecond, "1m30s": 90 * time.Second}, "10", "-1ms")
	check(t, BitRate, map[string]uint64{"1Gbit": 1e9, "2.5 Mbps": 25e5, "500kbit/s": 5e5}, "100", "10MB/s", "10MBps")
	check(t, Bytes, map[string]int64{"64KiB": 65536, "100kB": 1e5, "9000B": 9000}, "100", "1Mbit")
	check(t, Share, map[string]float64{"2%": 0.02, "2 %": 0.02, "0.02": 0.02, "0": 0}, "2", "101%")
}
