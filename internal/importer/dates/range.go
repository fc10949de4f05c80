package dates

import (
	"regexp"
	"strings"
	"time"
)

var (
	rangeJoint = regexp.MustCompile(`(?i) ?[-–—] ?| (?:to|until|till|bis) `)
	// These end in an offset from UTC that could pass for a second time.
	withOffset = regexp.MustCompile(`(?i)(?:^\d{4}-\d\d-\d\d[t ][\d:.]+|:\d\d:[\d.]+|utc|gmt) ?-(?:0\d|1[0-2]|` +
		`\d)(?::?\d\d)?$|:\d\d -\d{4}$`)
)

// SplitRange cuts "09:00-17:00" or "21 March 2026, 1 to 5pm" into a start and an end that each read alone.
func SplitRange(text string) (start, end string, ok bool) {
	text = strings.Join(strings.Fields(text), " ")
	if len(text) > 2*longestStamp || withOffset.MatchString(text) {
		return "", "", false
	}
	if whole, err := parse(text); err == nil && whole.HasDate && whole.Zone == "" {
		return "", "", false // its dashes are the date's own
	}
	for _, at := range rangeJoint.FindAllStringIndex(text, -1) {
		start, end = text[:at[0]], text[at[1]:]
		from, err := parse(start)
		if err != nil {
			continue
		}
		to, err := parse(end)
		if err != nil || from.HasClock != to.HasClock || to.HasDate && !from.HasDate {
			continue
		}
		if from.Vague && from.Zone == "" && from.Clock%(12*time.Hour)+12*time.Hour < to.Clock &&
			strings.Contains(strings.ToLower(end), "pm") {
			start += " pm"
		}
		return start, end, true
	}
	return "", "", false
}
