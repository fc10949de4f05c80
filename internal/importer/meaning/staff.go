// Package meaning says what the words in a status, a title or a rota's cell stand for, in English and German.
package meaning

import (
	"regexp"
	"strings"
	"unicode"
)

// Meaning is what a text says about somebody's time.
type Meaning int

// The meanings. Where the cells of a row say different things, the later in this list counts.
const (
	Unknown Meaning = iota
	// Approved lets hours stand, but does not say what was approved.
	Approved
	// Work says that hours are for work, but not that a whole day is.
	Work
	// Yes is a tick: the hours, or the whole day.
	Yes
	Available
	// Off is a day or a time without hours.
	Off
	// Unavailable is an absence, but in a grid it is only a day without hours.
	Unavailable
	Leave
	// Withdrawn takes back whatever the entry said.
	Withdrawn
	// LeaveWithdrawn takes back leave.
	LeaveWithdrawn
)

// IsAbsence reports whether the person is away.
func (m Meaning) IsAbsence() bool { return m == Unavailable || m == Leave }

// AllowsWork reports whether hours beside the text count.
func (m Meaning) AllowsWork() bool { return Approved <= m && m <= Available }

// IsTick reports whether the text makes a whole day available where there are no hours.
func (m Meaning) IsTick() bool { return m == Yes || m == Available }

// With is what two cells of one row say together.
func (m Meaning) With(other Meaning) Meaning {
	if max(m, other) == Withdrawn && min(m, other).IsAbsence() {
		return LeaveWithdrawn
	}
	return max(m, other)
}

var umlauts = strings.NewReplacer("ä", "ae", "ö", "oe", "ü", "ue", "ß", "ss", "'", "", "’", "")

// words is the text in lower case without umlauts, with one space between its words and at both ends.
func words(text string) string {
	parts := strings.FieldsFunc(umlauts.Replace(strings.ToLower(text)), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '?'
	})
	return " " + strings.Join(strings.Fields(strings.ReplaceAll(strings.Join(parts, " "), "?", " ? ")), " ") + " "
}

// anywhere matches one of the phrases among other words, and alone matches nothing but such phrases.
func anywhere(phrases string) *regexp.Regexp { return regexp.MustCompile(` (?:` + phrases + `) `) }
func alone(phrases string) *regexp.Regexp    { return regexp.MustCompile(`^(?: (?:` + phrases + `))+ $`) }

const (
	sickPhrases = `sick\w*|ill|illness|unwell|flu|covid|injur(?:y|ed)|hospital|surgery|quarant\w+|` +
		`\w*krank\w*|\w*unfall|arbeitsunfaehig\w*|reha|kur`
	leavePhrases = sickPhrases + `|holidays?|hols?|vacations?|vacay|pto|ooo|oof|toil|out of (?:the )?office|` +
		`(?:on|annual|paid|unpaid|special|study|family|carers?|personal|compassionate|medical|garden(?:ing)?) leave|` +
		`maternity|paternity|parental|bereavement|funeral|sabbatical|jury|furlough\w*|in lieu|lieu day|time off|` +
		`personal (?:day|time)|comp (?:day|time)|absent|absences?|honeymoon|business trip|doctors?|dentist|dental|` +
		`physio|(?:gp|medical) app\w+|\w*urlaub\w*|\w*ferien|abwesen\w+|elternzeit|karenz|mutterschutz|pflegezeit|` +
		`zeitausgleich|freizeitausgleich|gleittag|gleitzeit(?:tag|abbau)|ueberstunden ?(?:abbau|ausgleich|frei)|` +
		`freistellung|freigestellt|feiertag|ausser haus|nicht im (?:buero|haus)|dienstreise|\w*arzt\w*|` +
		`fortbildung|weiterbildung|schulung|berufsschule|beerdigung|kurzarbeit|wehrdienst`
	// These are leave only where no word says work: an "away game shift" is none.
	looseLeavePhrases = `leave|away|training|course|conference|seminar|exams?|travel\w*|trip|appointment|wedding|` +
		`childcare|lehrgang|pruefung|reise|verreist|hochzeit`
	// These are also names and ordinary words, so they count only alone.
	leaveCodes = `a ?l|s ?l|vac|loa|abs|au|za|fza|url|ez|out`
	// Beside a word for leave, these leave no doubt that it is the person's own.
	leaveFillers = `on|im|in|ist|is|off|day|days|all|half|full|am|pm|leave|annual|bank|public|called|approved|booked|` +
		`paid|unpaid|requested|pending|appointment|duty|note|kind|child|gemeldet|genehmigt|beantragt|halber|tag`
	offPhrases = `off|days? off|off day|off duty|rest days?|rest|frei|freier tag|` +
		`(?:dienst|schicht|arbeits|wunsch)frei|ruhetag|closed`
	offCodes = `no|n|false|0|nein|falsch|none|nil|d ?o|r ?d ?o?|nwd|keine?|inactive|inaktiv`
	// These say that the person cannot work, whatever else the text holds.
	unavailablePhrases = `unavail\w*|not (?:avail\w*|working|at work|free|in|here)|no (?:work|shifts?|availability)|` +
		`non working|off work|(?:cant|cannot|can not|unable to|dont|do not) (?:work|do|make|book|schedule)|busy|` +
		`blocked|nicht (?:verfuegbar|da|anwesend|einsetzbar|einplanen|arbeiten)|kann nicht|` +
		`keine? (?:zeit|dienst|schicht|arbeit)|verhindert|gesperrt`
	workPhrases = `work|works|working|workday|shifts?|duty|on call|standby|desk|office|wfh|remote|homeoffice|` +
		`on ?site|` +
		`rota|overtime|cover\w*|trading|\w*dienst|\w*schicht|\w*arbeit|arbeiten|arbeitszeit|arbeitstag|buero|` +
		`\w*bereitschaft|einsatz|\w*vertretung`
	// These name work only with no other word: "Boxing Day" does not.
	shiftPhrases = `early|late|mid|day|nights?|mornings?|afternoons?|evenings?|weekend|hours|regular|normal|` +
		`frueh|spaet|nacht|vormittags?|nachmittags?|abends?|from home|home`
	availablePhrases = `avail|available|availability|can work|free to work|verfuegbar\w*|anwesend|present|` +
		`all day|whole day|full day|any ?time|ganztags|ganztaegig|ganzer tag`
	yesPhrases      = `yes|y|true|1|confirmed|ok|okay|ja|j|wahr|bestaetigt|(?:full|part) time|vollzeit|teilzeit`
	approvedPhrases = `approved|accepted|granted|booked|scheduled|planned|published|assigned|active|preferred|` +
		`submitted|completed?|done|taken|fixed|fix|final|genehmigt|bewilligt|geplant|eingeplant|aktiv|zugesagt|` +
		`bevorzugt`
	withdrawnPhrases = `cancell?ed|canc|withdrawn|rejected|declined|denied|refused|revoked|deleted|not approved|` +
		`abgesagt|abgelehnt|storniert|zurueckgezogen|gestrichen|geloescht|entfaellt|faellt aus|nicht genehmigt`
	doubtPhrases = `\?|maybe|perhaps|possibly|tbc|tbd|not|no|nicht|keine?|vielleicht|evtl|eventuell`
)

var (
	sick       = anywhere(sickPhrases)
	leave      = anywhere(leavePhrases)
	looseLeave = anywhere(looseLeavePhrases)
	onlyLeave  = alone(leavePhrases + `|` + looseLeavePhrases + `|` + leaveFillers)
	leaveCode  = regexp.MustCompile(`^ (?:` + leaveCodes + `) $`)
	offCode    = regexp.MustCompile(`^ (?:` + offCodes + `) $`)
	onlyOff    = alone(offPhrases)
	off        = anywhere(`days? off|(?:morning|afternoon|evening|night|weekend|week) off|rest day|frei|` +
		`dienstfrei|closed|geschlossen`)
	unavailable   = anywhere(unavailablePhrases)
	work          = anywhere(workPhrases + `|` + availablePhrases)
	onlyWork      = alone(workPhrases + `|` + shiftPhrases + `|` + approvedPhrases + `|` + yesPhrases)
	onlyAvailable = alone(availablePhrases + `|` + yesPhrases)
	onlyYes       = alone(yesPhrases)
	onlyApproved  = alone(approvedPhrases)
	withdrawn     = anywhere(withdrawnPhrases)
	doubt         = anywhere(doubtPhrases)
	// Working for somebody who is on leave, or on a public holiday, is work.
	workOnLeave = regexp.MustCompile(`^ (?:covering|cover for|vertretung (?:fuer|von)) \w|` +
		` (?:holiday|vacation|sick(?:ness)?|leave|` +
		`maternity) (?:cover|shift|rota|duty) $| (?:urlaubs|krankheits|ferien)(?:vertretung|dienst) |` +
		`^ (?:work\w*|shift|dienst|schicht) (?:on |am )?(?:bank holiday|public holiday|feiertag) $`)
	notLeave = regexp.MustCompile(` (?:no|not|kein|nicht|back from|after|before|nach|vor|zurueck aus) (?:on |` +
		`dem |im )?` +
		`(?:` + leavePhrases + `|leave) `)
)

// Of reads a status or a grid's cell. A word for leave counts anywhere in it, but it allows work only if every word
// is known: "available after three" is not a whole day.
func Of(text string) Meaning {
	w := words(text)
	if w == "  " {
		return ofSign(text)
	}
	absence := absenceIn(w)
	// "Sick - shift" is no holiday shift.
	if first := clauses.Split(text, 2)[0]; coversLeave(w) && IsOnlyLeave(first) && NamesLeave(first) {
		absence = Leave
	}
	switch {
	case withdrawn.MatchString(w) && !sick.MatchString(w):
		return ofWithdrawn(text, w, absence)
	case absence == Leave && mayBeName(text, w):
		return Unknown
	case absence != Unknown:
		return absence
	case offCode.MatchString(w) || onlyOff.MatchString(w):
		return Off
	case onlyYes.MatchString(w):
		return Yes
	case onlyAvailable.MatchString(w):
		return Available
	case onlyApproved.MatchString(w):
		return Approved
	case onlyWork.MatchString(w) || coversLeave(w):
		return Work
	}
	return ofShiftMark(text, w)
}

func ofSign(text string) Meaning {
	switch strings.TrimRight(text, "\ufe0f") {
	case "✓", "✔", "✅", "☑", "☒":
		return Yes
	case "✗", "✘", "❌", "☐", "/":
		return Off
	case "🌴", "🏖", "🤒":
		return Leave
	}
	return Unknown
}

func absenceIn(w string) Meaning {
	switch {
	case coversLeave(w) || notLeave.MatchString(w):
		return Unknown
	case leave.MatchString(w) || leaveCode.MatchString(w):
		return Leave
	case unavailable.MatchString(w):
		return Unavailable
	case looseLeave.MatchString(w) && (!work.MatchString(w) || onlyLeave.MatchString(w)):
		return Leave
	}
	return Unknown
}

// OfTitle reads a calendar's title, in which one word for work is enough.
func OfTitle(text string) Meaning {
	w := words(text)
	switch known := Of(text); {
	case known != Unknown:
		return known
	case hasSurname(text):
		return Unknown
	case off.MatchString(w) || strings.HasPrefix(w, " off ") && !strings.HasPrefix(w, " off site "):
		return Off
	case work.MatchString(w) && !doubt.MatchString(w) && !looseLeave.MatchString(w) && !speaksAgainstWork(text, w):
		return Work
	}
	return Unknown
}

// OfNote reads free text, which may be about anything. It is sure only of a note that says nothing but leave, or that
// opens so and goes on with a reason.
func OfNote(text string) (m Meaning, sure bool) {
	opening := noteOpening.FindString(text)
	w := words(opening)
	if leaveCode.MatchString(w) && codeWithin.MatchString(opening) {
		return Leave, true
	}
	m = absenceIn(words(text))
	if m == Unknown {
		return m, false
	}
	own := leave.MatchString(w) || w == " leave "
	return m, own && onlyLeave.MatchString(w) && !publicHoliday.MatchString(w) || onlyUnavailable.MatchString(w)
}

var (
	noteOpening     = regexp.MustCompile(`^[^-–—,;:(.]*`)
	publicHoliday   = anywhere(`bank|public|feiertag`)
	onlyUnavailable = alone(`unavailable|not available|nicht verfuegbar|verhindert`)
)

var plainWork = anywhere(workPhrases + `|available|verfuegbar|anwesend`)

// NamesWork reports whether a text names work even in a list of absences, where "regular" and "full day" do not.
func NamesWork(text string) bool {
	return OfTitle(text).AllowsWork() && plainWork.MatchString(words(text))
}

// IsOnlyLeave reports whether a text names leave and nothing else, such as a day.
func IsOnlyLeave(text string) bool { return onlyLeave.MatchString(words(text)) }

// NamesLeave reports whether a header or a heading is about leave and not about work, as "Absence type" is.
func NamesLeave(text string) bool {
	w := words(text)
	return (leave.MatchString(w) || strings.Contains(w, " leave ")) && !work.MatchString(w)
}
