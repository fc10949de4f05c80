package dates

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// ErrNoUnit is wrapped by the error for a bare number whose unit is unknown.
var ErrNoUnit = errors.New("could be minutes or hours")

const longestDuration = 366 * day

var (
	clockDuration = regexp.MustCompile(`^(\d{1,4}):([0-5]\d)(?::([0-5]\d))? ?(?:h|hrs|std\.?)?$`)
	isoDuration   = regexp.MustCompile(`^p(\d+w)?(\d+d)?(?:t(\d+h)?(\d+m)?(\d+s)?)?$`)
	durationTerm  = regexp.MustCompile(`^(\d+(?:[.,]\d+)?) ?([a-z']*)\.?,? ?`)
)

// Unit reads the name of a unit of time in English or German, and is 0 for any other word.
func Unit(name string) time.Duration {
	switch strings.TrimPrefix(strings.ToLower(strings.TrimSuffix(name, ".")), "in ") {
	case "s", "sec", "secs", "seconds", "sek", "sekunden":
		return time.Second
	case "m", "'", "min", "mins", "minute", "minutes", "minuten":
		return time.Minute
	case "h", "hr", "hrs", "hour", "hours", "std", "stunde", "stunden":
		return time.Hour
	case "d", "day", "days", "tag", "tage":
		return day
	case "w", "week", "weeks":
		return 7 * day
	}
	return 0
}

// Duration reads "90 min", "1h30", "1,5 Std", "1:30" and "PT1H30M". A bare number is in the unit given, which may be 0.
func Duration(text string, unit time.Duration) (time.Duration, error) {
	rest := strings.ToLower(strings.Join(strings.Fields(text), " "))
	if m := clockDuration.FindStringSubmatch(rest); m != nil {
		rest = m[1] + "h" + m[2] + "m0" + m[3] + "s"
		// A match of "90:00" is minutes and seconds.
		if m[3] == "" && number(m[1]) > 24 {
			rest = m[1] + "m" + m[2] + "s"
		}
	} else if m := isoDuration.FindStringSubmatch(rest); m != nil {
		rest = strings.Join(m[1:], "")
	}
	fault := fmt.Errorf("%.40q is not a duration such as 90 min, 1h30 or 1:30", text)
	var total float64
	for first := true; first || rest != ""; first = false {
		m := durationTerm.FindStringSubmatch(rest)
		switch {
		case m == nil:
			return 0, fault
		case m[2] != "":
			unit = Unit(m[2])
		case first && unit == 0 && m[0] == rest:
			return 0, fmt.Errorf("%.40q %w", text, ErrNoUnit)
		case !first && unit == time.Hour:
			unit = time.Minute
		case !first || m[0] != rest:
			return 0, fault
		}
		amount, _ := strconv.ParseFloat(strings.Replace(m[1], ",", ".", 1), 64)
		total += amount * float64(unit)
		if unit == 0 || total > float64(longestDuration) {
			return 0, fault
		}
		rest = rest[len(m[0]):]
	}
	return time.Duration(total).Round(time.Second), nil
}
