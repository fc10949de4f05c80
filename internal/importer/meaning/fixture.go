package meaning

import (
	"regexp"
	"strings"
)

const (
	offWords = `cancell?ed|called off|postponed|abandoned|rained (?:off|out)|rain ?out|washed out|` +
		`abgesagt|abgesetzt|abgebrochen|annulliert|storniert|entf(?:ä|ae)llt|f(?:ä|ae)llt aus|ausgefallen|` +
		`(?:spiel)?absage|(?:spiel)?ausfall|verlegt|verschoben`
	// These are no words, so they are safe to look for in a name or a note.
	offMarks = `p ?[-–:/] ?p|ppd|canc|cxl|cxd|postp|abges`
	// These mean other things outside a status.
	offStatuses = `pp|pst|pstp|can|abd|a a|c c|off|void|voided|walk ?over|w ?o|forfeit\w*|awd|awarded|withdrawn|` +
		`scratched|suspended|susp|deleted|not played|no game|bye|abg|verl|ausg|kampflos|nicht angetreten|` +
		`zurueckgezogen|spielfrei`
	livePhrases = `scheduled|sched|confirmed|unconfirmed|planned|timed|fixed|upcoming|future|fixture|not started|` +
		`unplayed|to be played|ns|pre|pregame|preview|live|in play|in progress|started|playing|paused|delayed|` +
		`(?:first|second|1st|2nd) half|half ?time|ht|1h|2h|full ?time|ft|aet|et|ot|so|pen|pens|penalties|` +
		`after extra time|finished|final|ended|played|completed?|closed|result|official|normal|active|open|on|ok|yes|` +
		`going ahead|on schedule|on time|tbc|tbd|tba|provisional|tentative|published|sold out|home|away|` +
		`geplant|(?:neu )?angesetzt|terminiert|bestaetigt|findet statt|offen|laeuft|beendet|gespielt|` +
		`abgeschlossen|vorlaeufig|ausverkauft|ja|\d+ \d+`
)

var (
	// A mark stands between signs or spaces. \b would not do, as it knows no umlauts.
	offMark = regexp.MustCompile(`(?i)(?:^|[^\pL\d])(` + offWords + `|` + offMarks + `)(?:$|[^\pL\d])`)
	// A play-off or a kick-off is on.
	offAlone  = regexp.MustCompile(`(?i)(?:^|[(\[*]| [-–—] |(?:match|game) )(off)(?:$|[)\]*:!]| [-–—(])`)
	offStatus = regexp.MustCompile(`^ (?:` + offStatuses + `) (?:$|[a-z])`)
	live      = alone(livePhrases)
	filler    = regexp.MustCompile(`^ (?:status |match |game |fixture |spiel )+`)
	// A fixture that was moved to the row's date, or to another place, is on.
	movedHere = regexp.MustCompile(`(?i)(?:postponed|rescheduled|rearranged|moved|verlegt|verschoben)\W+` +
		`(?:from|vom?n?|nach \pL|in \pL)|nachholspiel|(?:previously|originally|was|ursprünglich) (?:` + offWords + `)`)
	negated = regexp.MustCompile(`(?i)\b(?:not|nicht|if|unless|falls|wenn|may be|might be|possibly|evtl\.?) ` +
		`(?:` + offWords + `)|(?:` + offWords + `) ?(?:\?|[:=] ?(?:no|nein|false)\b)`)
	beforeMark = regexp.MustCompile(`(?i)^\W*(?:(?:match|game|fixture|spiel|partie)\W+)?(?:is |ist |wurde )?$`)
	afterMark  = regexp.MustCompile(`(?i)^\s*(?:$|[^\pL\s]|(?:due|because|owing|until|to|by|for|` +
		`wegen|wg|aufgrund|auf|bis|durch|da)\b)`)
	twoSides = regexp.MustCompile(`(?i) (?:vs?\.?|at|@|gegen) `)
	segments = regexp.MustCompile(`: | [-–—|] |[()\[\]]`)
)

// OfStatus reads a fixture's status. It is Available for one that is on, and Withdrawn for one that is off.
func OfStatus(text string) Meaning {
	w := filler.ReplaceAllString(words(text), " ")
	switch {
	case negated.MatchString(text):
		return Unknown
	case movedHere.MatchString(text):
		return Available
	case offMark.MatchString(text) || offStatus.MatchString(w):
		return Withdrawn
	case live.MatchString(w) || live.MatchString(words(text)):
		return Available
	}
	return Unknown
}

// CalledOffNote reads a result or a note. It is sure only where that opens by calling the fixture off.
func CalledOffNote(text string) (mentioned, sure bool) {
	at := offMark.FindStringSubmatchIndex(text)
	if at == nil || movedHere.MatchString(text) {
		return false, false
	}
	return true, !negated.MatchString(text) && beforeMark.MatchString(text[:at[2]]) &&
		afterMark.MatchString(text[at[3]:])
}

// CalledOffName finds a mark such as "Cancelled:" or "(P-P)" in a name. It returns the name as it was before the mark
// and its reason were added, since the fixture's id comes from that.
func CalledOffName(text string) (name string, off bool) {
	at := offMark.FindStringSubmatchIndex(text)
	if at == nil {
		at = offAlone.FindStringSubmatchIndex(text)
	}
	if at == nil || movedHere.MatchString(text) || negated.MatchString(text) {
		return text, false
	}
	const signs = " -–—:|*!.,;()[]"
	before, after := text[:at[2]], text[at[3]:]
	if beforeMark.MatchString(before) {
		for _, segment := range segments.Split(after, -1) {
			if twoSides.MatchString(segment) && strings.Count(after, segment) == 1 && hasReason(after) {
				return strings.Trim(segment, signs), true
			}
		}
		return strings.TrimLeft(after, signs), true
	}
	// A result's place is between the teams: "Reds P-P Blues".
	isScore := len(text[at[2]:at[3]]) < len("ppd..x") && strings.ContainsAny(text[at[2]:at[3]], "-–:")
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
