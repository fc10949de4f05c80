package meaning

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rosterd/rosterd/internal/importer/dates"
)

const (
	movedWords = `(?:postponed|rescheduled|rearranged|moved|verlegt|verschoben)`
	dayStart   = `(?:the |dem |den )?(?:\d|(?:jan|feb|m[aä]r|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])\pL*\.? ?\d|` +
		`(?:\pL+day|\pL+tag|mittwoch|last|january|february|march|april|may|june|july|august|september|october|` +
		`november|december|januar|februar|märz|mai|juni|juli|oktober|dezember|` +
		`mon|tue|wed|thu|fri|sat|sun|mo|di|mi|do|fr|sa|so)\b)`
)

var (
	// Most texts have none of these, and are spared the slower patterns.
	mayMove   = regexp.MustCompile(movedWords + `|previously|originally|ursprünglich|in error|nachholspiel`)
	movedFrom = regexp.MustCompile(`(?i)(` + movedWords + `)\W+(?:from|vom|von|originally|ursprünglich|was|war) ` +
		`(?:on |am )?(` + dayStart + `[^;]*)`)
	movedTo    = regexp.MustCompile(`(?i) (?:to|until|auf|zum) `)
	movedPlace = regexp.MustCompile(`(?i)(` + movedWords + `) (?:to|auf|nach|ins?) (?:\pL+ )?\pL*` +
		`(?:rasen|platz|halle|stadion|arena|feld|pitch|court|ground|stadium|venue)\b`)
	onceOff = regexp.MustCompile(`(?i)(?:previously|originally|ursprünglich) (` + offWords + `)`)
	// "Verlegt nach" names a town or a feast, and a bare date may be the old one or the new.
	movedSomehow = regexp.MustCompile(`(?i)(?:verlegt|verschoben) (?:nach|in) \pL|was ` + movedWords + `|` +
		movedWords + ` \d|(?:` + offWords + `) in error|nachholspiel.*(?:` + offWords + `) (?:am|vom) \d`)
	movedOnward = regexp.MustCompile(`(?i)(?:verlegt|verschoben) (?:nach|in) ` + dayStart)
	numbers     = regexp.MustCompile(`\d+`)
	monthNames  = strings.Split(`jan feb mar|maer apr may|mai jun jul aug sep oct|okt nov dec|dez`, " ")
)

// withoutMoves blanks each word that says how a fixture came to its day or place, so that any mark that is left calls
// it off. The text keeps its length. A move away from the fixture's own day is left standing.
func withoutMoves(text string, day time.Time) (rest string, unclear bool) {
	rest = text
	if !mayMove.MatchString(strings.ToLower(text)) {
		return rest, false
	}
	if at := movedFrom.FindStringSubmatchIndex(text); at != nil {
		ends := movedTo.Split(text[at[4]:at[5]], 2)
		leaves, arrives := namesDay(ends[0], day), len(ends) == 2 && namesDay(ends[1], day)
		// "From Saturday", on a Saturday, may be this one or an earlier one.
		sameWeekday := !day.IsZero() && !numbers.MatchString(ends[0]) && isWeekdayOf(ends[0], day)
		unclear = len(ends) == 2 && leaves == arrives || sameWeekday
		if !leaves && !unclear {
			rest = blank(rest, at[2], at[3])
		}
	}
	for _, pattern := range []*regexp.Regexp{movedPlace, onceOff} {
		if at := pattern.FindStringSubmatchIndex(rest); at != nil {
			rest = blank(rest, at[2], at[3])
		}
	}
	return rest, unclear || movedSomehow.MatchString(rest) && !movedOnward.MatchString(rest)
}

func isWeekdayOf(text string, day time.Time) bool {
	weekday, ok := dates.Weekday(strings.TrimSpace(text))
	return ok && weekday == day.Weekday()
}

func blank(text string, from, to int) string {
	return text[:from] + strings.Repeat("x", to-from) + text[to:]
}

// namesDay reports whether a text has the day's number and its month, in any order.
func namesDay(text string, day time.Time) bool {
	var found []int
	for _, digits := range numbers.FindAllString(text, -1) {
		number, _ := strconv.Atoi(digits)
		found = append(found, number)
	}
	at := slices.Index(found, day.Day())
	if day.IsZero() || at < 0 {
		return false
	}
	for name := range strings.SplitSeq(monthNames[day.Month()-1], "|") {
		if strings.Contains(words(text), " "+name) {
			return true
		}
	}
	return slices.Contains(slices.Delete(found, at, at+1), int(day.Month()))
}
