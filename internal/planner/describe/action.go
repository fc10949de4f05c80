package describe

import "strings"

// The actions that move work by agreement. Each starts the ids of the events that it sends, which is all that a
// published change tells of them.
const (
	Cover     = "cover"
	Swap      = "swap"
	StandDown = "standdown"
)

// RandomLength is how many digits of base 32 follow the action and a hyphen in such an id.
const RandomLength = 16

// ActionOf gives the action that sent the event with this id. It is empty for an id of another form.
func ActionOf(event string) string {
	action, random, _ := strings.Cut(event, "-")
	if len(random) != RandomLength || strings.Trim(random, "abcdefghijklmnopqrstuvwxyz234567") != "" {
		return ""
	}
	return action
}
