package rota

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/rosterd/rosterd/internal/importer/dates"
)

var (
	weekWord = regexp.MustCompile(`(?i)(^|\PL)(week|wk|w/?c|w/e|woche|kw|cw|kalenderwoche)($|\PL)`)
	weekEnds = regexp.MustCompile(`(?i)\b(ending|ended|w/e)\b`)
	notAWeek = regexp.MustCompile(`(?i)\b(printed|updated|created|issued|version|as of|due|deadline|stand|erstellt|` +
		`gedruckt|aktualisiert)\b.*`)
	isoWeek = regexp.MustCompile(`(?i)\b(?:kw|cw|kalenderwoche) ?(\d\d?)\b(?:\W{1,3}(20\d\d))?|` +
		`\b(?:week|woche) (\d\d?)\W{1,3}(20\d\d)\b|\b(20\d\d)-?w(\d\d)\b`)
	rangeJoint = regexp.MustCompile(`(?i) ?[–—] ?| - |(?:\d\.?|\pL)(-)\d|(?: to | until | bis (?:zum )?)`)
	dayNumber  = regexp.MustCompile(`(?i)(?:^|\s)(\d\d?)(?:st|nd|rd|th|\.)?$`)
	yearNumber = regexp.MustCompile(`\b20\d\d\b`)
)

// week is what a title says of the seven days under it. With neither a date nor an error, it says nothing.
type week struct {
	first time.Time
	err   error
	text  string
}

// weekIn reads a title such as "Week commencing 2 March 2026", "2.-8.3.2026" or "KW 10/2026".
// firstDay is the weekday of the grid's first column, which can show whether day or month comes first.
func (g *grid) weekIn(title, firstDay string) week {
	const longestTitle = 200
	w := week{text: title}
	title = notAWeek.ReplaceAllString(title, "")
	if len(title) > longestTitle {
		return w
	}
	if from, to, ok := rangeIn(title); ok {
		w.first, w.err = g.rangeStart(from, to)
		return w
	}
	date := dateIn(title)
	switch {
	case date != "" && weekEnds.MatchString(title):
		last, err := g.dates.Read(date)
		w.first, w.err = last.Date.AddDate(0, 0, -6), err
	case date != "":
		g.dates.LearnOn("a title", date, firstDay)
		first, err := g.dates.Read(date)
		// A date by itself may be when the sheet was made.
		if weekWord.MatchString(title) || err == nil && first.Date.Weekday() == time.Monday {
			w.first, w.err = first.Date, err
		}
	default:
		w.first, w.err = g.numberedWeek(title)
	}
	return w
}

func (g *grid) numberedWeek(title string) (time.Time, error) {
	m := isoWeek.FindStringSubmatch(title)
	if m == nil {
		return time.Time{}, nil
	}
	number, _ := strconv.Atoi(m[1] + m[3] + m[6])
	year, _ := strconv.Atoi(cmp.Or(m[2]+m[4]+m[5], yearNumber.FindString(title)))
	if year == 0 && g.When.Dates.Year.First() == 0 {
		return time.Time{}, dates.Need(fmt.Sprintf("%.40q has no year", title), "--year", ", such as 2026")
	}
	// 4 January is always in the first week.
	fourth := time.Date(cmp.Or(year, g.When.Dates.Year.First()), time.January, 4, 0, 0, 0, 0, time.UTC)
	return fourth.AddDate(0, 0, 7*(number-1)-(int(fourth.Weekday())+6)%7), nil
}

// dateIn finds the first date among other words, and takes its longest reading.
func dateIn(text string) string {
	const longestDate = 5
	words := strings.Fields(strings.NewReplacer("(", " ", ")", " ", ": ", " ").Replace(text))
	for at := range words {
		for length := min(longestDate, len(words)-at); length > 0; length-- {
			date := strings.TrimRight(strings.Join(words[at:at+length], " "), ",;")
			// In "Week 2 March 2026" and "March 2026" there is no day.
			if shape, _ := dates.ShapeOf(date); isDated(date) && shape.Clock == 0 &&
				!isMonthAndYear(words[at:], at, words) {
				return date
			}
		}
	}
	return ""
}

func isMonthAndYear(from []string, at int, all []string) bool {
	_, isMonth := dates.Month(strings.Trim(from[0], ".,"))
	_, notNumber := strconv.Atoi(from[0])
	return isMonth && len(from) > 1 && yearNumber.MatchString(from[1]) && len(from[1]) == len("2026") ||
		at > 0 && notNumber == nil && strings.EqualFold(all[at-1], "kw")
}

// rangeIn finds two days with a dash or "to" between them. Either may leave out what the other says.
func rangeIn(title string) (from, to string, ok bool) {
	for _, at := range rangeJoint.FindAllStringSubmatchIndex(title, -1) {
		if at[2] >= 0 {
			at = at[2:]
		}
		before, after := title[:at[0]], title[at[1]:]
		if weekNumberEnds.MatchString(before) {
			continue
		}
		from, to = dateIn(before), dateIn(after)
		if from != "" && to == "" && dayNumberOpens.MatchString(after) && !strings.Contains(from, "-") {
			// "March 2-8, 2026"
			return strings.TrimSpace(from + " " + yearNumber.FindString(after)), "", true
		}
		if m := dayNumber.FindStringSubmatch(before); from == "" && m != nil {
			from = m[1]
		}
		if from != "" && to != "" && strings.HasPrefix(strings.TrimSpace(after), to) {
			return from, to, true
		}
	}
	return "", "", false
}

var (
	weekNumberEnds = regexp.MustCompile(`(?i)\b(week|woche|kw|cw) ?\d\d?$`)
	dayNumberOpens = regexp.MustCompile(`^\d\d?(st|nd|rd|th)?(,? 20\d\d)?$`)
)

// rangeStart reads the first day of a range, with the month or year of the last where it has none.
func (g *grid) rangeStart(from, to string) (time.Time, error) {
	if to == "" {
		first, err := g.dates.Read(from)
		return first.Date, err
	}
	g.dates.Learn("a title", from)
	g.dates.Learn("a title", to)
	last, err := g.dates.Read(to)
	if err != nil {
		return time.Time{}, err
	}
	if number, err := strconv.Atoi(from); err == nil {
		return dayNumbered(number, last.Date.AddDate(0, 0, -27)), nil
	}
	options := g.When.Dates
	_ = options.Year.Set(strconv.Itoa(last.Date.Year())) // a date's year is a valid one
	reader := dates.NewReader(options)
	reader.Learn("a title", to)
	first, err := reader.Read(from)
	if first.Date.After(last.Date) {
		first.Date = first.Date.AddDate(-1, 0, 0)
	}
	return first.Date, err
}

// dayNumbered is the first date from one on that has this day of the month.
func dayNumbered(number int, from time.Time) time.Time {
	const longestWait = 62
	for range longestWait {
		if from.Day() == number {
			break
		}
		from = from.AddDate(0, 0, 1)
	}
	return from
}

// month is what a title says of the days that have only their numbers.
type month struct {
	month time.Month
	year  int
	// several says that it names the next month too.
	several bool
}

var letters = regexp.MustCompile(`\pL+`)

func monthIn(title string) (m month) {
	title = notAWeek.ReplaceAllString(title, "")
	// A workbook's cell that shows "March 2026" holds the first of that month.
	if first, err := time.Parse(time.DateOnly, title); err == nil && first.Day() == 1 {
		return month{month: first.Month(), year: first.Year()}
	}
	for _, word := range letters.FindAllString(title, -1) {
		if named, ok := dates.Month(word); ok {
			m.several = m.several || m.month != 0 && named != m.month
			m.month = cmp.Or(m.month, named)
		}
	}
	if m.month != 0 {
		m.year, _ = strconv.Atoi(yearNumber.FindString(title))
	}
	return m
}
