package shiftfit

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/rosterd/rosterd/roster"
)

// Breach is a rule across shifts that some hours would break.
type Breach struct {
	Rule roster.Rule
	// Amount is what the period would come to, and Limit what the rule asks. They are minutes, or else a count.
	Amount, Limit int
	// Period is the day, the week or the run of shifts that is over the limit, or the gap that is too short for rest.
	Period roster.Span
	// Other is, for rest, the id of the shift on the other side of the gap.
	Other string
}

// String is the breach as words that follow an operator's name, such as "would be at 49 h of 48 this week".
func (b Breach) String() string {
	at := slices.IndexFunc(rulesAcross, func(rule ruleAcross) bool { return rule.name == b.Rule })
	switch {
	case at < 0:
		return fmt.Sprintf(rest.words, InHours(max(b.Amount, 0)), InHours(b.Limit))
	case rulesAcross[at].counted:
		return fmt.Sprintf(rulesAcross[at].words, strconv.Itoa(b.Amount), strconv.Itoa(b.Limit))
	case b.Limit%60 == 0 && b.Amount%60 == 0:
		return fmt.Sprintf(rulesAcross[at].words, InHours(b.Amount), strconv.Itoa(b.Limit/60))
	default:
		return fmt.Sprintf(rulesAcross[at].words, InHours(b.Amount), InHours(b.Limit))
	}
}

// InHours is a length of time in words, such as "45 min", "49 h" or "8 h 30 min".
func InHours(minutes int) string {
	switch {
	case minutes%60 == 0:
		return fmt.Sprintf("%d h", minutes/60)
	case 0 < minutes && minutes < 60:
		return fmt.Sprintf("%d min", minutes)
	}
	return fmt.Sprintf("%d h %d min", minutes/60, minutes%60)
}

// Breaches lists the rules across shifts that this shift would break beside the frame's Others, rest first.
// It reads the frame's Rules, Others, Zone and Now, and the shift's hours, breaks and time away.
func (f Frame) Breaches(shift roster.Shift) []Breach {
	f.Within = shift.Span
	p := prepare(&f)
	defer p.release()
	hours := HoursOf(&shift)
	p.room.Narrow(&Bounds{LastStart: hours.Start}, hours.Start)
	breaches := append([]Breach(nil), p.room.judge(&hours)...)
	for i, breach := range breaches {
		for _, n := range f.Others {
			earlier := n.Shift.Start < shift.Start && n.Shift.End == breach.Period.Start
			later := n.Shift.Start >= shift.Start && n.Shift.Start == breach.Period.End
			if breach.Rule == roster.RuleRest && (earlier || later) {
				breaches[i].Other = n.Shift.ID
			}
		}
	}
	return breaches
}
