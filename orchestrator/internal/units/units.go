// Package units reads quantities as users write them. Each function reports whether
// the text was one; none accepts NaN, an infinity or a negative value.
package units

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var (
	quantity = regexp.MustCompile(`^\+?((?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(\S*)$`)
	// In much of the world 100.000 is a hundred thousand, and in a list 1,000 is 1 and 000.
	thousands = regexp.MustCompile(`\.\d{3}$|^0\d`)
	bitRate   = regexp.MustCompile(`^([kKmMgGtT]?)(?:[bB]its?(?:/s)?|bps|b/s)$`)
	byteSize  = regexp.MustCompile(`^([kKmMgG]?)(i?)B$`)
)

func split(text string) (value float64, unit string, ok bool) {
	parts := quantity.FindStringSubmatch(strings.TrimSpace(text))
	if parts == nil {
		return 0, "", false
	}
	value, err := strconv.ParseFloat(strings.ReplaceAll(parts[1], "_", ""), 64)
	return value, parts[2], err == nil
}

func scale(base float64, prefix string) float64 {
	if prefix == "" {
		return 1
	}
	return math.Pow(base, float64(1+strings.Index("kmgt", strings.ToLower(prefix))))
}

// Number reads forms such as 0.8, 20_000 and 1e6.
func Number(text string) (float64, bool) {
	value, unit, ok := split(text)
	return value, ok && unit == ""
}

// Count reads a whole Number.
func Count(text string) (int64, bool) {
	value, ok := Number(text)
	return int64(value), ok && value == math.Trunc(value) && value < 1<<53 && !thousands.MatchString(text)
}

// Duration reads forms such as 1ms, "2.5 s" and 0.
func Duration(text string) (time.Duration, bool) {
	if value, unit, ok := split(text); ok {
		text = strconv.FormatFloat(value, 'f', -1, 64) + unit
	}
	d, err := time.ParseDuration(text)
	return d, err == nil && d >= 0
}

// BitRate reads forms such as 1Gbit, 10Mbps and "500 kbit/s" as bits a second.
func BitRate(text string) (uint64, bool) {
	value, unit, ok := split(text)
	parts := bitRate.FindStringSubmatch(unit)
	if !ok || parts == nil {
		return 0, false
	}
	value = math.Round(value * scale(1000, parts[1]))
	return uint64(value), value < 1<<53
}

// Bytes reads forms such as 9000B, 100kB and 64KiB.
func Bytes(text string) (int64, bool) {
	value, unit, ok := split(text)
	parts := byteSize.FindStringSubmatch(unit)
	if !ok || parts == nil {
		return 0, false
	}
	base := 1000.0
	if parts[2] == "i" {
		base = 1024
	}
	value = math.Round(value * scale(base, parts[1]))
	return int64(value), value < 1<<53
}

// Share reads 2% or 0.02 as 0.02.
func Share(text string) (float64, bool) {
	value, unit, ok := split(text)
	if unit == "%" {
		value, unit = value/100, ""
	}
	return value, ok && unit == "" && value <= 1
}
