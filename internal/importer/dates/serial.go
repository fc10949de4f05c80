package dates

import (
	"math"
	"regexp"
	"strconv"
	"time"
)

// Spreadsheets count days from 30 December 1899. Only 1971 to 2099 pass for dates.
const (
	firstSerial = 25934
	lastSerial  = 73050
	unixSerial  = 25569
	day         = 24 * time.Hour
)

var plainNumber = regexp.MustCompile(`^(\d+)(?:[.,](\d+))?$`)

// parseNumber reads a spreadsheet's serial date, its time as a share of a day, and Unix time in seconds or
// milliseconds.
func parseNumber(text string) (parsed, bool) {
	m := plainNumber.FindStringSubmatch(text)
	if m == nil {
		return parsed{}, false
	}
	p := parsed{text: text}
	whole, err := strconv.ParseInt(m[1], 10, 64)
	var at time.Time
	switch {
	case err != nil:
		return p, false
	case m[1] == "0" && m[2] != "":
		p.HasClock, p.Clock = true, shareOfDay(m[2])
		return p, true
	case firstSerial <= whole && whole <= lastSerial && len(m[1]) == 5:
		at = time.Unix((whole-unixSerial)*int64(day/time.Second), 0)
		p.HasClock, p.Clock = m[2] != "", shareOfDay(m[2])
	case m[2] == "" && (len(m[1]) == 10 || len(m[1]) == 13):
		at = time.UnixMilli(whole)
		if len(m[1]) == 10 {
			at = time.Unix(whole, 0)
		}
		p.HasClock, p.Clock, p.Zone = true, at.Sub(at.Truncate(day)), "UTC"
	default:
		return p, false
	}
	at = at.UTC()
	p.HasDate, p.year, p.month, p.day = true, at.Year(), int(at.Month()), at.Day()
	return p, true
}

// shareOfDay reads the digits after the point. Where they are too few to tell seconds, it takes the whole minute.
func shareOfDay(digits string) time.Duration {
	share, _ := strconv.ParseFloat("0."+digits, 64)
	clock := time.Duration(share * float64(day))
	precision := time.Duration(math.Pow10(-len(digits)) * float64(day))
	if minute := clock.Round(time.Minute); (clock - minute).Abs() <= precision {
		return minute
	}
	return clock.Round(time.Second)
}
