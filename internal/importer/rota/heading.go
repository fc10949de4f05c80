package rota

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/meaning"
	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/internal/importer/timetable"
)

// dayName is how a header names a day. Several header rows may each give a part.
type dayName struct {
	date, weekday string
	// number is the day of a month that is named elsewhere.
	number int
}

// heading is what a header's cell says: a day, and perhaps which of the day's columns this is.
type heading struct {
	dayName
	label string
}

func (h heading) isDay() bool { return h.dayName != dayName{} }

// role is what one of a day's columns holds.
type role int

const (
	whole role = iota
	start
	end
	breaks
	// aside is a sum or a remark, unless the day has no other column.
	aside
	// part is a part of the day, for which a tick stands.
	part
	// absence is the answer to a question about days away.
	absence
)

var (
	startLabel = regexp.MustCompile(`^(shift|day|work|available)?(start(s|time|ing)?|from|begin|(time|clock)?in|on|` +
		`von|ab|(dienst|arbeits|schicht)?beginn|anfang|kommt|kommen)\d?$`)
	endLabel = regexp.MustCompile(`^(shift|day|work|available)?((end|finish)(s|time|ing)?|to|until|till|stop|` +
		`(time|clock)?out|off|bis|(dienst|arbeits|schicht)?ende|geht|gehen)\d?$`)
	breakLabel = regexp.MustCompile(`^(breaks?|lunch|pausen?)$`)
	asideLabel = regexp.MustCompile(`^(h|hrs|hours|total|totalhours|sum|std|stunden|summe|gesamt|dauer|notes?|role|` +
		`location|desk|task|comments?|bemerkung|notiz|ort|aufgabe)$`)
	partLabel = regexp.MustCompile(`(?i)\b(am|pm|mornings?|afternoons?|evenings?|eve|nights?|early|late|midday|` +
		`vormittags?|nachmittags?|morgens|mittags?|abends?|nachts?)\b|früh|spät`)
	negation = regexp.MustCompile(`(?i)\b(not|cannot|unable|away|off|nicht|keine?n?)\b|n['’]t\b`)
	question = regexp.MustCompile(`(?i)\?|avail|verfügbar|work|hours|times?\b|shift|zeit|schicht|dienst\b|arbeit`)
)

func roleOf(label string) role {
	switch folded := table.Fold(label); {
	case folded == "":
		return whole
	case startLabel.MatchString(folded):
		return start
	case endLabel.MatchString(folded):
		return end
	case breakLabel.MatchString(folded):
		return breaks
	case asideLabel.MatchString(folded):
		return aside
	case meaning.OfTitle(label).IsAbsence() || meaning.OfTitle(label) == meaning.Off || negation.MatchString(label):
		return absence
	case question.MatchString(label) && (len(label) > longestPart || !isPart(label)):
		return whole
	}
	return part
}

const longestPart = 24

func isPart(label string) bool {
	_, _, isRange := dates.SplitRange(label)
	return isRange || partLabel.MatchString(label)
}

var (
	weekdayAndNumber = regexp.MustCompile(`(?i)^(?:(\pL{2,10})\.?,? ?(\d\d?)(?:st|nd|rd|th|\.)?|` +
		`(\d\d?)(?:st|nd|rd|th|\.)? ?\(?(\pL{2,10})\.?\)?)$`)
	wordStart = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	bracketed = regexp.MustCompile(`^(.*)\[(.+)\]$`)
	signs     = strings.NewReplacer("_", " ", "(", " ", ")", " ", "[", " ", "]", " ", ":  ", " ", ": ", " ", " - ", " ")
)

func (r *reader) heading(cell string) heading {
	h, known := r.headings[cell]
	if !known {
		h = headingOf(strings.Join(strings.Fields(cell), " "))
		r.headings[cell] = h
	}
	return h
}

// headingOf finds a day in a header: alone, beside a word such as "Start", or in a form's question.
func headingOf(cell string) heading {
	const longestHeader, longestDay = 300, 5
	if day, ok := dayNameOf(cell); ok || len(cell) > longestHeader {
		return heading{dayName: day}
	}
	if m := bracketed.FindStringSubmatch(cell); m != nil {
		if h := headingOf(m[2]); h.isDay() {
			if h.label == "" || roleOf(m[1]) == absence {
				h.label = strings.TrimSpace(m[1])
			}
			if roleOf(h.label) == part && !isPart(h.label) {
				h.label = ""
			}
			return h
		}
	}
	words := strings.Fields(signs.Replace(wordStart.ReplaceAllString(cell, "$1 $2")))
	for length := min(longestDay, len(words)); length > 0; length-- {
		for at := 0; at+length <= len(words); at++ {
			text := strings.TrimRight(strings.Join(words[at:at+length], " "), "?:,")
			day, ok := dayNameOf(text)
			if !ok || table.IsNumber(text) {
				continue
			}
			label := strings.TrimSpace(strings.Join(words[:at], " ") + " " + strings.Join(words[at+length:], " "))
			// "Do", "So" and "We" are also words.
			isWord := len(text) < len("Mon") && len(words) > 2
			if !isWord && (roleOf(label) != part || isPart(label)) && !weekWord.MatchString(label) {
				return heading{day, label}
			}
		}
	}
	return heading{}
}

func dayNameOf(text string) (dayName, bool) {
	if m := weekdayAndNumber.FindStringSubmatch(text); m != nil {
		number, _ := strconv.Atoi(m[2] + m[3])
		if _, ok := dates.Weekday(m[1] + m[4]); ok && 1 <= number && number <= 31 {
			return dayName{weekday: m[1] + m[4], number: number}, true
		}
	}
	switch shape, _ := dates.ShapeOf(text); {
	case shape.Clock != 0 || timetable.HasHalfOfDay(text):
	case shape.Dated:
		return dayName{date: text}, true
	case shape.Weekly && !shape.HasClock:
		return dayName{weekday: text}, true
	}
	return dayName{}, false
}
