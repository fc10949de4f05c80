package meaning

import (
	"regexp"
	"strings"
)

// This file reads texts that hold a word for leave or for calling off beside one that says otherwise.

const (
	coverPhrases       = `(?:cover(?:ing)?|\w*vertretung|ersatz)`
	coverWantedPhrases = coverPhrases + `(?: \w+){0,4} (?:needed|wanted|required|requested|gesucht|benoetigt|` +
		`noetig|my|me|mich|meinen?)|(?:needs?|suche|brauche) ` + coverPhrases
	// These are leave where one goes to them, and otherwise a job or a place of work.
	jobPhrases = `hospital|surgery|physio|doctors?|dentist|dental|\w*arzt|reha|jury|holiday (?:inn|park|club|camp)|` +
		`\w*kranken(?:haus|pfleg\w+|schwester|wagen|kasse|station)|(?:ferien|urlaubs)(?:plan|sperre)`
)

var (
	coverWanted = anywhere(coverWantedPhrases)
	jobOrPlace  = anywhere(jobPhrases)
	workWord    = anywhere(workPhrases)
	notAtWork   = anywhere(`(?:not|no|nicht|keine?) (?:on |im )?(?:` + workPhrases + `)`)
	onlyShift   = alone(workPhrases + `|` + shiftPhrases + `|` + coverWantedPhrases)
	// Among other words, a code for leave is told from a name by its capitals.
	codeWithin = regexp.MustCompile(`(?:^|[^\pL\d])(?:(?i:[as]/l)|AL|SL|VAC|LOA|ABS|AU|F?ZA|URL|EZ)(?:$|[^\pL\d])`)
	offWord    = anywhere(`off|(?:dienst|schicht|arbeits|wunsch)?frei|(?:called|calling) out`)
	notOffWord = anywhere(`(?:kick|play|tip|face|sign|hand|drop|one|tee) off|off (?:site|peak|season|tube)`)
	surname    = regexp.MustCompile(`(\p{Lu}\p{Ll}+) (?:Frei|Holiday)\b`)
	noForename = anywhere(shiftPhrases + `|` + workPhrases + `|` + leaveFillers + `|\w*tag|\w*day|mittwoch|heute|` +
		`morgen|habe?|woche\w*|summer|winter|easter|christmas|family|school`)
	// Leave stands while its withdrawal is only asked for, or has been refused, or nobody has decided.
	notWithdrawn = regexp.MustCompile(` (?:cancell?ation|withdrawal|stornierung|storno\w*|ruecknahme|absage)` +
		`(?: \w+)? (?:rejected|declined|denied|refused|withdrawn|not|abgelehnt|zurueckgezogen|nicht) |` +
		` (?:yet|noch nicht|bisher nicht|\?) | (?:not|nicht|be|if|falls|evtl) (?:` + withdrawnPhrases + `) `)
	clauses     = regexp.MustCompile(`[,;:()\[\]|]|\s[-–—/]\s`)
	givesReason = regexp.MustCompile(`(?i)\s[-–—]\s|[(,]|\b(?:due|because|for|wegen|wg|aufgrund|da)\b`)
	request     = alone(`request|antrag|was|is|been|has|now|wurde|ist`)
	matchWord   = anywhere(`match|game|spiel|meeting`)
)

// withoutLeave drops the phrases for leave, so that "out of office" does not name work.
func withoutLeave(w string) string { return leave.ReplaceAllString(w, " ") }

// ofWithdrawn reads a text with a word such as "cancelled". That takes leave back only where it is said of the leave.
func ofWithdrawn(text, w string, absence Meaning) Meaning {
	if notWithdrawn.MatchString(w) {
		return absence
	}
	if absence != Leave {
		return Withdrawn.With(absence)
	}
	if rest := withoutLeave(w); workWord.MatchString(rest) || matchWord.MatchString(rest) {
		return Leave
	}
	if withdrawn.FindStringIndex(w)[0] == 0 && givesReason.MatchString(strings.Split(text, ":")[0]) {
		return Leave
	}
	for _, clause := range clauses.Split(text, -1) {
		c := words(clause)
		if at := withdrawn.FindStringIndex(c); at != nil && at[0] > 0 {
			subject := c[:at[0]+1]
			if absenceIn(subject) == Unknown && !request.MatchString(subject) {
				return Leave
			}
		}
	}
	return LeaveWithdrawn
}

// ofShiftMark reads a shift's name with nothing beside it but a code for leave, or "off".
func ofShiftMark(text, w string) Meaning {
	switch {
	case codeWithin.MatchString(text) && onlyShift.MatchString(words(codeWithin.ReplaceAllString(text, " "))):
		return Leave
	case saysOff(w) && onlyShift.MatchString(offWord.ReplaceAllString(w, " ")):
		return Off
	}
	return Unknown
}

func saysOff(w string) bool { return offWord.MatchString(notOffWord.ReplaceAllString(w, " ")) }

// hasSurname reports whether "Frei" or "Holiday" follows what may be a first name.
func hasSurname(text string) bool {
	m := surname.FindStringSubmatch(text)
	return m != nil && !noForename.MatchString(words(m[1]))
}

// mayBeName reports whether a text names work, and its only word for leave may be a person, a job or a place.
func mayBeName(text, w string) bool {
	if !workWord.MatchString(withoutLeave(w)) || coverWanted.MatchString(w) || unavailable.MatchString(w) {
		return false
	}
	if hasSurname(text) {
		w = words(surname.ReplaceAllString(text, " "))
	}
	return (hasSurname(text) || jobOrPlace.MatchString(w)) && absenceIn(jobOrPlace.ReplaceAllString(w, " ")) == Unknown
}

// speaksAgainstWork reports whether some word may say that the person does not work.
func speaksAgainstWork(text, w string) bool {
	return saysOff(w) || codeWithin.MatchString(text) || coverWanted.MatchString(w) || withdrawn.MatchString(w) ||
		notAtWork.MatchString(w) || leave.MatchString(w) && !notLeave.MatchString(w) && !coversLeave(w)
}

func coversLeave(w string) bool { return workOnLeave.MatchString(w) && !coverWanted.MatchString(w) }

// SaysBoth reports whether a text names work and also speaks against it, or both gives and withdraws leave. Such a
// text is never read in silence.
func SaysBoth(text string) bool {
	w := words(text)
	if withdrawn.MatchString(w) {
		return Of(text) < Withdrawn
	}
	return workWord.MatchString(withoutLeave(w)) && speaksAgainstWork(text, w) && !unavailable.MatchString(w) &&
		!onlyLeave.MatchString(w) && !onlyOff.MatchString(w)
}

// IsJobOrPlace reports whether a text's only word for leave may say what somebody is, or where they work.
func IsJobOrPlace(text string) bool {
	w := words(text)
	return jobOrPlace.MatchString(w) && absenceIn(jobOrPlace.ReplaceAllString(w, " ")) == Unknown
}

// OffNote reads a note that may say that a row's hours do not count. It is sure where that is its whole first clause.
func OffNote(text string) (m Meaning, sure bool) {
	opening := noteOpening.FindString(text)
	first, w := words(opening), words(text)
	switch {
	case onlyOff.MatchString(first) && !onlyClosed.MatchString(first) || ofShiftMark(opening, first) == Off:
		return Off, true
	case Of(opening) == Withdrawn && onlyWithdrawn.MatchString(first) && !notWithdrawn.MatchString(w):
		return Withdrawn, true
	case saysOff(w) && !hasSurname(text) || withdrawn.MatchString(w):
		return Off, false
	}
	return Unknown, false
}

var (
	onlyClosed    = alone(`rest|closed`)
	onlyWithdrawn = alone(withdrawnPhrases + `|` + workPhrases + `|` + shiftPhrases)
	headerFiller  = regexp.MustCompile(`(?: (?:\?|y n|yes no|j n|ja nein|today|heute|flag))+ $`)
	atWork        = regexp.MustCompile(`^ (?:is |ist )?(?:work|works|working|at work|on duty|on shift|can work|` +
		`present|attending|available|anwesend|arbeitet|im dienst|verfuegbar) $`)
	endsInLeave = regexp.MustCompile(` (?:` + leavePhrases + `|leave)(?: (?:` + leaveFillers + `|reported))* $`)
)

// OfTickUnder is what a tick says under a header: Leave under "Sick", Off under "Day off?", Withdrawn under
// "Cancelled", and Available under "Working", where it is a no that counts. "Sick pay" is about something else.
func OfTickUnder(header string) Meaning {
	name, _, _ := strings.Cut(header, "(")
	w := headerFiller.ReplaceAllString(words(name), " ")
	switch {
	case atWork.MatchString(w):
		return Available
	case onlyOff.MatchString(w) && !onlyClosed.MatchString(w):
		return Off
	case endsInLeave.MatchString(w) || unavailable.MatchString(w):
		return Leave
	case withdrawn.MatchString(w) && onlyWithdrawn.MatchString(w):
		return Withdrawn
	}
	return Unknown
}

// SaysWork reports whether a text has a word for work, whatever else it says.
func SaysWork(text string) bool { return workWord.MatchString(withoutLeave(words(text))) }
