package meaning

import (
	"regexp"
	"strings"
	"time"
)

const (
	offWords = `cancell?ed|called[ -]off|postponed|abandoned|rained[ -](?:off|out)|rain[ -]?out|washed[ -]out|` +
		`abgesagt|abgesetzt|abgebrochen|annulliert|storniert|entf(?:ä|ae)llt|f(?:ä|ae)llt aus|ausgefallen|` +
		`(?:spiel)?absage|(?:spiel)?ausfall|verlegt|verschoben|absetzung|nichtantritt|findet nicht statt|` +
		`not going ahead`
	// These are no words, so they are safe to look for in a name or a note.
	offMarks = `p ?[-–:/] ?p|ppd|canc|cxl|cxd|postp|abges`
	// These count only with no other word beside them.
	shortMarks = `(?:(?:match|game|fixture) (?:is )?)?off|p\.?p|abg|verl|ausg|abd|void|walk ?over|w/o|` +
		`no (?:game|match)|kein spiel|spielfrei`
	// These mean other things outside a status.
	offStatuses = `pp|pst|pstp|abd|a a|c c|off|void|voided|walk ?over|w ?o|forfeit\w*|awd|awarded|withdrawn|` +
		`scratched|suspended|susp|deleted|not played|no game|bye|abg|verl|ausg|kampflos|nicht angetreten|` +
		`zurueckgezogen|spielfrei`
	livePhrases = `scheduled|sched|confirmed|unconfirmed|planned|timed|fixed|upcoming|future|fixture|not started|` +
		`unplayed|to be played|ns|pre|pregame|preview|live|in play|in progress|started|playing|paused|delayed|` +
		`(?:first|second|1st|2nd) half|half ?time|ht|1h|2h|full ?time|ft|aet|et|ot|so|pen|pens|penalties|` +
		`after extra time|finished|final|ended|played|completed?|closed|result|official|normal|active|open|on|ok|yes|` +
		`(?:can |will |to )?go(?:es|ing)? ahead|nachholspiel|on schedule|on time|tbc|tbd|tba|` +
		`provisional|tentative|published|sold out|home|away|` +
		`geplant|(?:neu )?angesetzt|terminiert|bestaetigt|findet statt|offen|laeuft|beendet|gespielt|` +
		`abgeschlossen|vorlaeufig|ausverkauft|ja|\d+ \d+`
)

var (
	// A mark stands between signs or spaces. \b would not do, as it knows no umlauts.
	offMark = regexp.MustCompile(`(?i)(?:^|[^\pL\d])(` + offWords + `|` + offMarks + `)(?:$|[^\pL\d])`)
	// A play-off or a kick-off is on.
	offAlone = regexp.MustCompile(`(?i)(?:^|[(\[*]| [-–—] |: |(?:match|game) )(` + shortMarks + `)\.?` +
		`(?:$|[)\]*:!,;]| [-–—(]| (?:due|because|wegen|wg)\b)`)
	// Capitals set a mark apart from a name that is not in capitals.
	offInCapitals = regexp.MustCompile(`^(OFF|P\.P\.|❌) .*(?: vs?\.? | - )|(?: vs?\.? | - ).* (OFF|PP)$`)
	againstNobody = regexp.MustCompile(`(?i)(?: vs?\.?| -) (?:bye|freilos)$|^(?:bye|freilos) (?:vs?\.?|-) `)
	// A team may be named with one of these, as Abandoned Ship FC is.
	teamWord = regexp.MustCompile(`(?:^|(?i: vs?\.?| at| @| gegen| -) |\b[A-Z]{2,3} )` +
		`(Abandoned|Ausfall|Washed Out|Rain ?[Oo]ut|Rained O\w+|PPD|P ?[-/] ?P|CXL|Canc) \p{Lu}`)
	offStatus = regexp.MustCompile(`^ (?:` + offStatuses + `) (?:$|[a-z])|^ can $`)
	live      = alone(livePhrases)
	filler    = regexp.MustCompile(`^ (?:status |match |game |fixture |spiel )+`)
	negated   = regexp.MustCompile(`(?i)\b(?:not|nicht|if|unless|falls|wenn|may be|might be|possibly|evtl\.?) ` +
		`(?:` + offWords + `)|(?:` + offWords + `) ?(?:\?|[:=] ?(?:no|nein|false)\b)`)
	beforeMark = regexp.MustCompile(`(?i)^\W*(?:(?:match|game|fixture|(?:nachhol)?spiel|partie)\W+)?` +
		`(?:is |was |has been |ist |wurde )?$`)
	afterMark = regexp.MustCompile(`(?i)^\s*(?:$|[^\pL\s]|(?:due|because|owing|until|to|by|for|from|again|` +
		`vom|von|in den|heim|gast|wegen|wg|aufgrund|auf|bis|durch|da)\b)`)
	twoSides = regexp.MustCompile(`(?i) (?:vs?\.?|at|@|gegen) `)
	segments = regexp.MustCompile(`: | [-–—|] |[()\[\]]`)
)

// OfStatus reads the status of a fixture on a day, which may be zero. It is Available for one that is on, and
// Withdrawn for one that is off.
func OfStatus(text string, day time.Time) Meaning {
	w := filler.ReplaceAllString(words(text), " ")
	rest, unclear := withoutMoves(text, day)
	switch {
	case unclear || negated.MatchString(text):
		return Unknown
	case offMark.MatchString(rest) || offStatus.MatchString(w):
		return Withdrawn
	case rest != text || live.MatchString(w) || live.MatchString(words(text)):
		return Available
	}
	return Unknown
}

var noteParts = regexp.MustCompile(`;| [-–—] `)

// CalledOffNote reads a result or a note. It is sure only where a part of that opens by calling the fixture off.
func CalledOffNote(text string, day time.Time) (mentioned, sure bool) {
	rest, unclear := withoutMoves(text, day)
	short := offAlone.FindStringSubmatchIndex(rest)
	mentioned = short != nil || offMark.MatchString(rest)
	if !mentioned || unclear || negated.MatchString(text) {
		return mentioned || unclear, false
	}
	sure = short != nil && beforeMark.MatchString(rest[:short[2]])
	for _, part := range append(noteParts.Split(rest, -1), rest) {
		if at := offMark.FindStringSubmatchIndex(part); at != nil {
			sure = sure || beforeMark.MatchString(part[:at[2]]) && afterMark.MatchString(part[at[3]:])
		}
	}
	return true, sure
}

// markIn gives the start and the end of the mark in a name, or nil.
func markIn(text string) []int {
	for _, at := range teamWord.FindAllStringSubmatchIndex(text, -1) {
		text = blank(text, at[2], at[3])
	}
	for _, pattern := range []*regexp.Regexp{offMark, offAlone} {
		if at := pattern.FindStringSubmatchIndex(text); at != nil {
			return at[2:4]
		}
	}
	at := offInCapitals.FindStringSubmatchIndex(text)
	switch {
	case at == nil || notOffWord.MatchString(words(text)) || capitalWords.MatchString(text):
		return nil
	case at[2] >= 0:
		return at[2:4]
	}
	return at[4:6]
}

var capitalWords = regexp.MustCompile(`^OFF (?:THE|\p{Lu}{4,}) `)

// CalledOffName finds a mark such as "Cancelled:" or "(P-P)" in a name. It returns the name as it was before the mark
// and its reason were added, since the fixture's id comes from that.
func CalledOffName(text string, day time.Time) (name string, off bool) {
	rest, unclear := withoutMoves(text, day)
	at := markIn(rest)
	if at == nil || unclear || negated.MatchString(text) {
		return text, againstNobody.MatchString(text)
	}
	const signs = " -–—:|*!.,;()[]"
	before, mark, after := text[:at[0]], text[at[0]:at[1]], text[at[1]:]
	if beforeMark.MatchString(before) {
		for _, segment := range segments.Split(after, -1) {
			if twoSides.MatchString(segment) && strings.Count(after, segment) == 1 && hasReason(after) {
				return strings.Trim(segment, signs), true
			}
		}
		return strings.TrimLeft(after, signs), true
	}
	// A result's place is between the teams: "Reds P-P Blues".
	isScore := len(mark) < len("ppd..x") && strings.ContainsAny(mark, "-–:")
	if isScore && !twoSides.MatchString(before) && strings.Trim(after, signs) != "" {
		return before + "v" + after, true
	}
	return strings.TrimRight(before, " -–—:|*,;(["), true
}

// hasReason reports whether more than the name follows a mark at the start.
func hasReason(after string) bool {
	return !strings.HasPrefix(after, ":") && !strings.HasPrefix(after, "]") && !strings.HasPrefix(after, ")")
}

// NamesCallingOff reports whether any entry under a header calls a fixture off, as under "Postponed to".
func NamesCallingOff(header string) bool { return offHeader.MatchString(words(header)) }

var offHeader = regexp.MustCompile(`^ (?:is |match |game |spiel )?(?:` + offWords + `|ppd|cancellation|postponement|` +
	`absagegrund) (?:(?:reason|to|until|auf|wegen|grund|y n|\?) )*$`)

var (
	shortOffHeader = regexp.MustCompile(`^ (?:is )?(?:` + shortMarks + `|canc|cxl|cxd|postp|abges|p p) $`)
	onHeader       = regexp.MustCompile(`^ (?:is )?(?:match |game |fixture |spiel )?(?:still )?` +
		`(?:on|go(?:es|ing) ahead|tak(?:es|ing) place|findet statt) $`)
)

// OfFixtureTick is what a tick says under a header: Withdrawn under "Off?", and Available under "Game on?", where it
// is a no that counts.
func OfFixtureTick(header string) Meaning {
	switch w := headerFiller.ReplaceAllString(words(header), " "); {
	case shortOffHeader.MatchString(w):
		return Withdrawn
	case onHeader.MatchString(w):
		return Available
	}
	return Unknown
}
