package describe

import (
	"strings"
	"unicode"

	"github.com/rosterd/rosterd/roster"
)

// What an absence is called. Each goes on from "is".
const (
	OffSick = "off sick"
	// Away is late, or out for a while and back the same day.
	Away   = "away"
	Absent = "absent"
)

const (
	// sickCallPrefix starts the id of each absence that the command sick sends.
	sickCallPrefix = "planner-absence-"
	longestAway    = 12 * 60
)

// IsSickCall reports whether the command sick sent the absence, and so can take it back.
func IsSickCall(a roster.Absence) bool { return strings.HasPrefix(a.ID, sickCallPrefix) }

// Absence says what kind of absence it is, without the words of its reason. Even that is for planners alone.
func Absence(facts *roster.Problem, a roster.Absence) string {
	switch {
	case saysSick(a.Reason):
		return OffSick
	case comesBack(facts, a):
		return Away
	case IsSickCall(a):
		return OffSick
	}
	return Absent
}

func saysSick(reason string) bool {
	for word := range strings.FieldsFuncSeq(strings.ToLower(reason), func(r rune) bool { return !unicode.IsLetter(r) }) {
		switch word {
		case "sick", "sickness", "ill", "illness":
			return true
		case "not", "no":
			return false
		}
	}
	return false
}

// comesBack reports whether a short absence ends in the middle of an availability, and not with a day.
func comesBack(facts *roster.Problem, a roster.Absence) bool {
	if a.Length() > longestAway || roster.DayOf(a.End, facts.ZoneOf("")).Start == a.End {
		return false
	}
	for _, offered := range facts.Availabilities {
		if offered.Operator == a.Operator && offered.Start < a.End && a.End < offered.End {
			return true
		}
	}
	return false
}
