package trace

import (
	"bytes"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// maxOffset keeps the difference of any two times within a Duration.
const maxOffset = 100 * 365 * 24 * time.Hour

// clock reads the times of one file, as offsets from its first. A date with no zone is UTC.
type clock struct {
	unit    time.Duration // of numbers; 0 if the times are dates
	layouts []string      // to try if layout fails
	layout  string        // of the last date

	started     bool
	firstNumber int64
	firstDate   time.Time
	lastText    []byte
	last        time.Duration
}

func (c *clock) read(text []byte) (at time.Duration, ok bool) {
	if c.started && bytes.Equal(text, c.lastText) {
		return c.last, true
	}
	if c.unit > 0 {
		at, ok = c.number(text)
	} else {
		at, ok = c.date(string(text))
	}
	if ok {
		c.started, c.lastText, c.last = true, append(c.lastText[:0], text...), at
	}
	return at, ok
}

func (c *clock) number(text []byte) (time.Duration, bool) {
	whole, fraction, ok := readNumber(text)
	if !c.started {
		c.firstNumber = whole
	}
	if !ok || math.Abs(float64(whole)-float64(c.firstNumber))*float64(c.unit) > float64(maxOffset) {
		return 0, false
	}
	return time.Duration(whole-c.firstNumber)*c.unit + time.Duration(math.Round(fraction*float64(c.unit))), true
}

func (c *clock) date(text string) (time.Duration, bool) {
	date, err := time.Parse(c.layout, text)
	for i := 0; err != nil && i < len(c.layouts); i++ {
		if date, err = time.Parse(c.layouts[i], text); err == nil {
			c.layout = c.layouts[i]
		}
	}
	if !c.started {
		c.firstDate = date
	}
	at := date.Sub(c.firstDate)
	return at, err == nil && text != "" && at.Abs() <= maxOffset
}

var (
	// groupedNumber has two or more marks, so the first must separate thousands.
	groupedNumber = regexp.MustCompile(`^\d{1,3}([,.' \x{a0}\x{202f}’])\d{3}[,.' \x{a0}\x{202f}’]\d|^\d{1,3}([' \x{a0}\x{202f}’])\d{3}`)
	thousands     = regexp.MustCompile(`^[1-9]\d{0,2}[,.]\d{3}$`)
	yearLast      = regexp.MustCompile(`^(\d\d?)([/.-])(\d\d?)[/.-]\d\d(\d\d)?\b`)
)

// readNumber keeps the whole part apart, as a float64 cannot hold nanoseconds since 1970.
// The decimal mark is a point or a comma.
func readNumber(text []byte) (whole int64, fraction float64, ok bool) {
	number, n := leadingNumber(text)
	if n > 0 && n == len(text) {
		return int64(number), 0, number <= math.MaxInt64
	}
	if n > 0 && n <= 3 && len(text) > n+3 && (text[n] != '.' || len(text) > n+4 && text[n+4]-'0' > 9) {
		if m := groupedNumber.FindSubmatch(text); m != nil {
			text = bytes.ReplaceAll(text, append(m[1][:len(m[1]):len(m[1])], m[2]...), nil)
			number, n = leadingNumber(text)
		}
	}
	plain := strings.Replace(string(text), ",", ".", 1)
	value, err := strconv.ParseFloat(plain, 64)
	if err != nil || !(math.Abs(value) < 9e18) {
		return 0, 0, false
	}
	if n > 0 && !strings.ContainsAny(plain, "eExX_") {
		fraction, _ = strconv.ParseFloat("0"+plain[n:], 64)
		return int64(number), fraction, true
	}
	return int64(math.Floor(value)), value - math.Floor(value), true
}

// readSize returns a count of bytes, or -1. Bytes being whole, 1,024 and 1.024 are 1024.
func readSize(text []byte) int64 {
	size, fraction, ok := readNumber(text)
	switch {
	case !ok || size < 0:
		return -1
	case len(text) > 4 && text[len(text)-4]-'0' > 9 && thousands.Match(text):
		return size*1000 + int64(math.Round(fraction*1000))
	}
	return size
}

// newClock suits a clock to the first times of a column. If it cannot, it says why.
func newClock(times [][]byte, header string, options Options) (c *clock, how, fault string) {
	numbers, largest := 0, int64(0)
	for _, text := range times {
		if whole, _, ok := readNumber(text); ok {
			numbers, largest = numbers+1, max(largest, whole)
		}
	}
	if 2*numbers > len(times) {
		unit := options.TimeUnit
		if unit == "" {
			if mayBeSerialDates(times, header) {
				return nil, "", quoted(times[0]) + " may be a spreadsheet's count of days; set --time-unit (workload.time_unit) to d or s"
			}
			unit = guessUnit(header, largest)
		}
		return &clock{unit: timeUnits[unit]}, "in " + unit, ""
	}
	order, ambiguous := options.DateOrder, []byte(nil)
	for _, text := range times {
		if m := yearLast.FindSubmatch(text); m != nil && order == "" {
			first, _ := leadingNumber(m[1])
			second, _ := leadingNumber(m[3])
			if ambiguous = text; first > 12 || m[2][0] == '.' {
				order = "dmy"
			} else if second > 12 {
				order = "mdy"
			}
		}
	}
	if order == "" && ambiguous != nil {
		return nil, "", quoted(ambiguous) + " may start with the day or the month; set --date-order (workload.date_order) to dmy or mdy"
	}
	layouts := dateLayouts(order)
	trial, unread := clock{layouts: layouts}, 0
	times = times[:min(len(times), 50)]
	for _, text := range times {
		if _, ok := trial.read(text); !ok {
			unread, fault = unread+1, quoted(text)+" is neither a number nor a date and time such as 2024-01-31 12:00:00"
		}
	}
	if 2*unread > len(times) {
		return nil, "", fault
	}
	return &clock{layouts: layouts}, "as dates", ""
}

// mayBeSerialDates is true of fractional numbers that, as days from 1900, lie in 1990 to 2050.
func mayBeSerialDates(times [][]byte, header string) bool {
	_, unit := splitUnit(header)
	fractional := false
	for _, text := range times {
		whole, fraction, ok := readNumber(text)
		if ok && (whole < 32_874 || whole > 54_789) {
			return false
		}
		fractional = fractional || fraction > 0
	}
	return fractional && unit == ""
}

// guessUnit goes by the header, or else takes large numbers to count from 1970 (or, in
// units of 100 ns as Windows does, from 1601).
func guessUnit(header string, largest int64) string {
	if _, unit := splitUnit(header); unit != "" {
		return unit
	}
	switch {
	case largest >= 2e17:
		return "ns"
	case largest >= 1e17:
		return "100ns"
	case largest >= 1e14:
		return "us"
	case largest >= 1e11:
		return "ms"
	}
	return "s"
}

// dateLayouts lists the forms of a date and time. Each also takes fractions of a second.
func dateLayouts(order string) []string {
	dates := []string{"2006-1-2", "2006/1/2", "2006.1.2", "2 Jan 2006", "2-Jan-2006", "2-Jan-06", "2 January 2006", "Jan 2, 2006", "January 2, 2006", "Mon, 2 Jan 2006"}
	if short := map[string]string{"dmy": "2/1/", "mdy": "1/2/"}[order]; short != "" {
		for _, mark := range []string{"/", ".", "-"} {
			dates = append(dates, strings.ReplaceAll(short, "/", mark)+"2006", strings.ReplaceAll(short, "/", mark)+"06")
		}
	}
	var layouts []string
	for _, zone := range []string{"Z07:00", "Z0700", "Z07", " Z07:00", " Z0700", " UTC", " GMT", " -0700 MST"} {
		layouts = append(layouts, "2006-1-2T15:04:05"+zone, "2006-1-2 15:04:05"+zone)
	}
	for _, date := range dates {
		for _, hour := range []string{" 15:04:05", " 15:04", " 3:04:05 PM", " 3:04 PM", ", 15:04:05", ", 3:04:05 PM", ""} {
			layouts = append(layouts, date+hour)
		}
	}
	return append(layouts, "2006-1-2T15:04:05", "2006-1-2T15:04", "20060102T150405Z0700", clfTime, "["+clfTime+"]", "2/Jan/2006:15:04:05",
		time.RFC1123Z, "Mon, 2 Jan 2006 15:04:05 GMT", time.ANSIC, "15:04:05")
}
