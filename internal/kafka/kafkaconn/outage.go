package kafkaconn

import (
	"regexp"
	"slices"
)

// mostCauses bounds what one outage writes to the log.
const mostCauses = 10

var digits = regexp.MustCompile(`[0-9]+`)

// Outage holds the causes that have been logged since a service last worked. Its zero value is none.
type Outage struct{ causes []string }

// Note reports whether a failure has a new cause. A broker that was out of reach may come back and refuse the login,
// and the log must say so. Failures that differ only in a number, such as a port, are alike.
func (o *Outage) Note(err error) bool {
	cause := digits.ReplaceAllString(err.Error(), "")
	if len(o.causes) == mostCauses || slices.Contains(o.causes, cause) {
		return false
	}
	o.causes = append(o.causes, cause)
	return true
}

// End reports whether there was an outage.
func (o *Outage) End() bool {
	was := len(o.causes) > 0
	o.causes = nil
	return was
}
