package dates

import "fmt"

// Unsettled is the error for text that a flag can settle.
type Unsettled struct {
	// Flag is the flag's name, such as --year.
	Flag          string
	Fault, Advice string
}

func (u *Unsettled) Error() string { return u.Fault + ": " + u.Advice }

// Need returns an Unsettled. Its advice is "give", the flag, and the words that follow the flag.
func Need(fault, flag, words string, values ...any) error {
	return &Unsettled{Flag: flag, Fault: fault, Advice: "give " + flag + fmt.Sprintf(words, values...)}
}
