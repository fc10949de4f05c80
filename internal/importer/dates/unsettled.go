package dates

import (
	"fmt"
	"time"
)

// Unsettled is the error for text that a flag can settle.
type Unsettled struct {
	// Flag is the flag's name, such as --year.
	Flag          string
	Fault, Advice string
}

func (u *Unsettled) Error() string {
	if u.Advice == "" {
		return u.Fault
	}
	return u.Fault + ": " + u.Advice
}

// Need returns an Unsettled. Its advice is "give", the flag, and the words that follow the flag.
func Need(fault, flag, words string, values ...any) error {
	return &Unsettled{Flag: flag, Fault: fault, Advice: "give " + flag + fmt.Sprintf(words, values...)}
}

// NeedWeek is the error for a weekday that nothing dates.
func NeedWeek(text string) error {
	return Need(fmt.Sprintf("%q has no date", text), "--week",
		" with the first of the seven days meant, or --week today")
}

// Assume guesses the value of a flag that is missing, and reports whether it did. It serves only to find out what
// else a file needs: nothing that is read with a guess may be used.
func (o *Options) Assume(flag string) bool {
	switch {
	case flag == "--timezone" && o.Zone.Location == nil:
		o.Zone.Location = time.UTC
	case flag == "--date-order" && o.Order == "":
		o.Order = DayFirst
	case flag == "--clock-change" && o.ClockChange == "":
		o.ClockChange = Earlier
	case flag == "--year" && o.Year.first == 0:
		o.Year = Year{first: 2028, assumed: true} // it has a 29 February
	case flag == "--week" && !o.Week.IsSet():
		o.Week = Week{text: "2028-01-03"}
	default:
		return false
	}
	return true
}
