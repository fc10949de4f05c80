// Package dates reads dates, times, zones and durations as people and spreadsheets write them.
// Where text has two readings, its error names the flag that settles it.
package dates

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// Stamp is what one cell says: a date, a time of day, or both.
type Stamp struct {
	HasDate, HasClock bool
	// Date is the day's midnight in UTC, whatever the zone.
	Date time.Time
	// Clock is the reading of the clock since midnight. "24:00" is 24 hours.
	Clock time.Duration
	// Zone is as the cell has it, and may be empty.
	Zone string
	// Vague says that the time could be on a 12-hour clock with no am or pm, as "5:30" could and "05:30" could not.
	Vague bool
}

// parsed is a Stamp whose date is not settled yet, because that may take the whole column.
type parsed struct {
	Stamp
	text             string
	year, month, day int    // year is 0 where the cell has none
	numbers          [3]int // in place of the three above, where their order is open; the last may be -1
	separator        string // between the numbers, and empty where the order is not open
	weekday          string
	weekly           bool // the weekday is all that it has for a date
}

const (
	weekdayPattern = `(?P<weekday>mon(?:day|tag)?|tue(?:s|sday)?|wed(?:nesday)?|thu(?:r|rs|rsday)?|fri(?:day)?|` +
		`sat(?:urday)?|sun(?:day)?|` +
		`dienstag|mittwoch|donnerstag|freitag|samstag|sonnabend|sonntag|mo|di|mi|do|fr|sa|so|tu|we|th|su)\.?`
	monthPattern = `(?P<name>\pL{3,9})\.?`
	ordinal      = `(?:st|nd|rd|th|\.)?`
	clockPattern = `(?:(?P<word>noon|midday|midnight|mittag|mitternacht)|(?P<hour>\d{1,2})` +
		`(?:[:.h](?P<minute>\d\d)(?:[:.](?P<second>\d\d)(?P<fraction>[.,]\d+)?)?|(?P<minute>\d\d)(?P<second>\d\d)?)?` +
		` ?(?:(?P<half>[ap])(?:\.? ?m\.?)?|uhr|hrs|h)??)`
	zonePattern = `(?: ?(?P<zone>z|[-+−]\d[\d:]*(?:[ \[(].*)?|[(\[].+[)\]])| (?P<zone>\pL.*))??`
	joint       = `(?:t|,? (?:at |um |ab |@ ?|[-–/|] )?|[,_])`
)

var datePatterns = []string{
	`(?P<year>\d{4})[-/.](?P<month>\d{1,2})[-/.](?P<day>\d{1,2})`,
	`(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)`,
	`(?P<first>\d{1,2})(?P<separator>[-/.]) ?(?P<middle>\d{1,2})(?P<again>[-/.])(?: ?(?P<last>\d{4})|(?P<last>\d\d))`,
	`(?P<day>\d{1,2})` + ordinal + `(?:[-/ ]| of )?` + monthPattern + `(?:(?:[-/ ']|, )?(?P<year>\d{4}|\d\d))?`,
	monthPattern + `[-/ ]?(?P<day>\d{1,2})` + ordinal + `(?:(?:[-/ ,]|, )(?P<year>\d{4}|\d\d))?`,
	`(?P<year>\d{4})[-/ ]` + monthPattern + `[-/ ](?P<day>\d{1,2})`,
	`(?P<first>\d{1,2})(?:(?P<separator>/)(?P<middle>\d{1,2})|(?P<separator>\.)(?P<middle>\d{1,2})\.)`,
}

// The forms of a cell: a date with perhaps a time after it, a time alone, a weekday for a date, or a time before a
// date.
var compiledForms = sync.OnceValue(func() (forms []*regexp.Regexp) {
	var timeFirst []*regexp.Regexp
	for _, date := range datePatterns {
		date = `(?:` + weekdayPattern + `,? ?(?:den |the )?)?` + date + `(?:,? \(?` + weekdayPattern + `\)?)?`
		forms = append(forms, regexp.MustCompile(`(?i)^`+date+`(?:`+joint+clockPattern+zonePattern+`)?$`))
		timeFirst = append(timeFirst, regexp.MustCompile(`(?i)^`+clockPattern+zonePattern+`,? (?:on |am )?`+date+`$`))
	}
	return slices.Concat(forms, []*regexp.Regexp{
		regexp.MustCompile(`(?i)^` + clockPattern + zonePattern + `$`),
		regexp.MustCompile(`(?i)^` + weekdayPattern + `(?:` + joint + clockPattern + zonePattern + `)?$`),
	}, timeFirst)
})

const longestStamp = 100

func parse(text string) (parsed, error) {
	text = strings.TrimPrefix(strings.Join(strings.Fields(text), " "), "'")
	if p, ok := parseNumber(text); ok {
		return p, nil
	}
	if len(text) <= longestStamp {
		for _, form := range compiledForms() {
			if p, ok := fromParts(text, namedParts(form, text)); ok {
				return p, nil
			}
		}
	}
	return parsed{}, fmt.Errorf("%.60q is not a date or a time such as 2026-03-21 18:30", text)
}

func namedParts(form *regexp.Regexp, text string) map[string]string {
	match := form.FindStringSubmatch(text)
	if match == nil {
		return nil
	}
	parts := map[string]string{}
	for i, name := range form.SubexpNames() {
		if match[i] != "" {
			parts[name] = match[i]
		}
	}
	return parts
}

func fromParts(text string, parts map[string]string) (p parsed, ok bool) {
	if parts == nil || parts["again"] != "" && parts["again"] != parts["separator"] {
		return p, false
	}
	p = parsed{text: text, separator: parts["separator"], weekday: strings.ToLower(parts["weekday"])}
	dated := parts["day"] != "" || parts["first"] != ""
	p.Zone, p.HasDate, p.weekly = parts["zone"], dated || p.weekday != "", !dated && p.weekday != ""
	p.numbers = [3]int{number(parts["first"]), number(parts["middle"]), number(parts["last"])}
	p.year, p.month, p.day = fullYear(number(parts["year"])), number(parts["month"]), number(parts["day"])
	if name := parts["name"]; name != "" {
		p.month = monthNamed(name)
		if p.month == 0 {
			return p, false
		}
	}
	if p.Zone != "" && !IsZone(p.Zone) || !p.readClock(parts) {
		return p, false
	}
	// Spreadsheets give a time without a date one of these days.
	if p.HasClock && (p.year == 1899 || p.year == 1900 || p.numbers[2] == 1899 || p.numbers[2] == 1900) {
		p.HasDate = false
	}
	return p, true
}

func (p *parsed) readClock(parts map[string]string) bool {
	switch strings.ToLower(parts["word"]) {
	case "noon", "midday", "mittag":
		p.HasClock, p.Clock = true, 12*time.Hour
	case "midnight", "mitternacht":
		p.HasClock, p.Clock = true, 24*time.Hour
	}
	if parts["hour"] == "" {
		return true
	}
	hour, minute, second := number(parts["hour"]), max(0, number(parts["minute"])), max(0, number(parts["second"]))
	if half := strings.ToLower(parts["half"]); half == "" {
		p.Vague = 1 <= hour && hour <= 12 && parts["hour"][0] != '0'
	} else if hour <= 12 {
		if hour %= 12; half == "p" {
			hour += 12
		}
	} else if half == "a" {
		return false
	}
	fraction, _ := strconv.ParseFloat("0"+strings.Replace(parts["fraction"], ",", ".", 1), 64)
	p.HasClock = true
	p.Clock = time.Duration(hour*3600+minute*60+second)*time.Second + time.Duration(fraction*float64(time.Second))
	return minute < 60 && second < 60 && p.Clock <= 24*time.Hour
}

// number is -1 for no digits.
func number(digits string) int {
	value, err := strconv.Atoi(digits)
	if err != nil {
		return -1
	}
	return value
}

func fullYear(year int) int {
	if 0 <= year && year < 100 {
		return 2000 + year
	}
	return max(0, year)
}

var monthNames = [12]string{
	"january januar jänner jaenner", "february februar feber", "march märz maerz marz mrz", "april",
	"may mai", "june juni",
	"july juli", "august", "september", "october oktober", "november", "december dezember",
}

func monthNamed(name string) int {
	for i, names := range monthNames {
		if strings.Contains(" "+names, " "+strings.ToLower(name)) {
			return i + 1
		}
	}
	return 0
}

var weekdayStarts = [7][]string{
	{"su", "so"}, {"mo"}, {"tu", "di"}, {"we", "mi"}, {"th", "do"}, {"fr"}, {"sa", "sonnabend"},
}

func isWeekday(name string, day time.Weekday) bool {
	if name != "sonnabend" {
		name = name[:2]
	}
	return slices.Contains(weekdayStarts[day], name)
}

// IsWeekly reports whether the text has only a weekday for its date.
func IsWeekly(text string) bool {
	p, err := parse(text)
	return err == nil && p.weekly
}

// HasDate reports whether the text holds a date, whichever way round, or a weekday in its place.
func HasDate(text string) bool {
	p, err := parse(text)
	return err == nil && p.HasDate
}

// Shape is what a text holds, before its date is settled.
type Shape struct {
	// Dated says that it has a day of the month, and Weekly that it has only a weekday.
	Dated, Weekly bool
	HasClock      bool
	Clock         time.Duration
}

// ShapeOf reports whether the text is a date, a time or both, and which.
func ShapeOf(text string) (Shape, bool) {
	p, err := parse(text)
	return Shape{Dated: p.HasDate && !p.weekly, Weekly: p.weekly, HasClock: p.HasClock, Clock: p.Clock}, err == nil
}

// Weekday reads the name of a day of the week.
func Weekday(text string) (time.Weekday, bool) {
	p, err := parse(text)
	for day := range time.Saturday + 1 {
		if err == nil && p.weekly && !p.HasClock && isWeekday(p.weekday, day) {
			return day, true
		}
	}
	return 0, false
}

// Month reads the name of a month, or its first three letters or more.
func Month(name string) (time.Month, bool) {
	month := monthNamed(name)
	return time.Month(month), len(name) >= 3 && month > 0
}
