package trace

import (
	"bytes"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	day  = 24 * time.Hour
	year = 365 * day
	// maxOffset keeps the difference of any two times within a Duration.
	maxOffset = 100 * year
)

// What can be wrong with a line's time.
const (
	unreadableTime = "has a time that cannot be read"
	distantTime    = "has a time that is more than 100 years from the others"
)

// clock reads the times of one file, as offsets from an origin. A date with no zone is UTC.
type clock struct {
	unit    time.Duration // of numbers; 0 if the times are dates
	layouts []string      // to try if layout fails
	layout  string        // of the last date
	compact bool          // the dates are all digits, so a spreadsheet may have written them as numbers

	// The origin is the median of the first times, as the very first may be wild.
	originNumber int64
	originDate   time.Time

	lastText []byte
	last     time.Duration
}

func (c *clock) read(text []byte) (at time.Duration, fault string) {
	if len(text) > 0 && bytes.Equal(text, c.lastText) {
		return c.last, ""
	}
	if c.unit > 0 {
		at, fault = c.number(text)
	} else {
		at, fault = c.date(text)
	}
	if fault == "" {
		c.lastText = append(c.lastText[:0], text...)
		c.last = at
	}
	return at, fault
}

func (c *clock) number(text []byte) (time.Duration, string) {
	whole, fraction, ok := readNumber(text)
	if !ok {
		return 0, unreadableTime
	}
	if math.Abs(float64(whole)-float64(c.originNumber))*float64(c.unit) > float64(maxOffset) {
		return 0, distantTime
	}
	return time.Duration(whole-c.originNumber)*c.unit + time.Duration(math.Round(fraction*float64(c.unit))), ""
}

func (c *clock) date(text []byte) (time.Duration, string) {
	date, ok := c.parseDate(string(text))
	if !ok {
		return 0, unreadableTime
	}
	if c.originDate.IsZero() { // none of the first times was readable
		c.originDate = date
	}
	at := date.Sub(c.originDate)
	if at.Abs() > maxOffset {
		return 0, distantTime
	}
	return at, ""
}

func (c *clock) parseDate(text string) (time.Time, bool) {
	if c.compact {
		if whole, fraction, ok := readNumber([]byte(text)); ok && fraction == 0 {
			text = strconv.FormatInt(whole, 10)
		}
	}
	date, err := time.Parse(c.layout, text)
	for i := 0; err != nil && i < len(c.layouts); i++ {
		if date, err = time.Parse(c.layouts[i], text); err == nil {
			c.layout = c.layouts[i]
		}
	}
	return date, err == nil && text != ""
}

// dateClock returns a clock for dates like these, and those of them that it cannot read.
func dateClock(times [][]byte, order string) (c *clock, unread [][]byte) {
	c = &clock{layouts: dateLayouts(order)}
	var dates []time.Time
	for _, text := range times {
		if date, ok := c.parseDate(string(text)); ok {
			dates = append(dates, date)
		} else {
			unread = append(unread, text)
		}
	}
	if len(dates) > 0 {
		slices.SortFunc(dates, time.Time.Compare)
		c.originDate = dates[len(dates)/2]
	}
	return c, unread
}

var (
	// groupedNumber has two or more marks, so the first must separate thousands.
	groupedNumber = regexp.MustCompile(`^\d{1,3}([,.' \x{a0}\x{202f}’])\d{3}[,.' \x{a0}\x{202f}’]\d|` +
		`^\d{1,3}([' \x{a0}\x{202f}’])\d{3}`)
	thousands = regexp.MustCompile(`^[1-9]\d{0,2}[,.]\d{3}$`)
	yearLast  = regexp.MustCompile(`^(\d\d?)([/.-])(\d\d?)[/.-]\d\d(\d\d)?\b`)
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
	if c := compactClock(times, header); c != nil && options.TimeUnit == "" {
		return c, "as dates", ""
	}
	var numbers []int64
	for _, text := range times {
		if whole, _, ok := readNumber(text); ok {
			numbers = append(numbers, whole)
		}
	}
	if 2*len(numbers) > len(times) {
		slices.Sort(numbers)
		median := numbers[len(numbers)/2]
		unit := options.TimeUnit
		if unit == "" {
			if mayBeSerialDates(times, header) {
				return nil, "", quoted(times[0]) + " may be a spreadsheet's count of days; set --time-unit (workload.time_unit) to d or s"
			}
			unit = guessUnit(header, median)
		}
		return &clock{unit: timeUnits[unit], originNumber: median}, "in " + unit, ""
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
	times = times[:min(len(times), dateTrials)]
	c, unread := dateClock(times, order)
	if 2*len(unread) > len(times) {
		return nil, "", quoted(unread[0]) + " is neither a number nor a date and time such as 2024-01-31 12:00:00"
	}
	return c, "as dates", ""
}

// compactClock returns a clock for dates without marks, such as 20240131120000, or nil.
func compactClock(times [][]byte, header string) *clock {
	name, unit := splitUnit(header)
	if unit != "" {
		return nil
	}
	layouts := []string{"20060102150405", "200601021504"}
	if name == "date" || name == "day" { // eight digits may as well count seconds
		layouts = append(layouts, "20060102")
	}
	for _, layout := range layouts {
		c := &clock{layouts: []string{layout}, compact: true}
		isRecent := func(text []byte) bool {
			date, ok := c.parseDate(string(text))
			if ok = ok && date.Year() >= 1990 && date.Year() <= 2050; ok {
				c.originDate = date
			}
			return ok
		}
		if nearlyAll(times, isRecent) {
			return c
		}
	}
	return nil
}

// dateTrials is how many times are tried as dates. Each failure tries every layout.
const dateTrials = 50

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
func guessUnit(header string, typical int64) string {
	if _, unit := splitUnit(header); unit != "" {
		return unit
	}
	switch {
	case typical >= 2e17:
		return "ns"
	case typical >= 1e17:
		return "100ns"
	case typical >= 1e14:
		return "us"
	case typical >= 1e11:
		return "ms"
	}
	return "s"
}

// dateLayouts lists the forms of a date and time. Each also takes fractions of a second.
func dateLayouts(order string) []string {
	dates := []string{"2006-1-2", "2006/1/2", "2006.1.2", "2 Jan 2006", "2-Jan-2006", "2-Jan-06", "2 January 2006",
		"Jan 2, 2006", "January 2, 2006", "Mon, 2 Jan 2006", "2/Jan/2006"}
	if short := map[string]string{"dmy": "2/1/", "mdy": "1/2/"}[order]; short != "" {
		for _, mark := range []string{"/", ".", "-"} {
			dates = append(dates, strings.ReplaceAll(short, "/", mark)+"2006", strings.ReplaceAll(short, "/", mark)+"06")
		}
	}
	var layouts []string
	for _, zone := range []string{"Z07:00", "Z0700", "Z07", " Z07:00", " Z0700", " UTC", " GMT", " -0700 MST"} {
		layouts = append(layouts, "2006-1-2T15:04:05"+zone, "2006-1-2 15:04:05"+zone)
	}
	hours := []string{" 15:04:05", " 15:04", " 3:04:05 PM", " 3:04 PM", " 3:04:05 pm", " 3:04 pm", ", 15:04:05", ", 3:04:05 PM", ""}
	for _, date := range dates {
		for _, hour := range hours {
			layouts = append(layouts, date+hour)
		}
	}
	return append(layouts, "2006-1-2T15:04:05", "2006-1-2T15:04", "20060102T150405Z0700",
		clfTime, "["+clfTime+"]", "2/Jan/2006:15:04:05",
		time.RFC1123Z, "Mon, 2 Jan 2006 15:04:05 GMT", time.ANSIC, "20060102 15:04:05", "20060102 15:04", "15:04:05")
}
