// Package latest holds the rule by which events become facts, for the daemon and for every reader of a log.
//
// An event with the source and id of an earlier one is a repeat, and is ignored. For each fact the event with the
// latest time wins, removals included, and on a tie the one read later. An event dated too far ahead is refused,
// since it would outrank every correction.
package latest

import (
	"crypto/sha256"
	"strconv"
	"time"

	"github.com/rosterd/rosterd/roster"
)

// Digest stands for an event's source and id, in a fixed size. Stores hold digests, so it must never change.
type Digest [16]byte

// DigestOf is the same for an event and its repeats.
func DigestOf(event roster.Event) Digest {
	sum := sha256.Sum256([]byte(strconv.Itoa(len(event.Source)) + ":" + event.Source + event.ID))
	return Digest(sum[:16])
}

// Stale reports whether an event loses to the one that its fact has so far, which is dated held.
func Stale(event roster.Event, held time.Time) bool {
	return event.Time.Before(held)
}

// TooFarAhead reports whether an event with this time lies further ahead of a clock than the limit allows.
func TooFarAhead(at, clock time.Time, limit time.Duration) bool {
	return at.Sub(clock) > limit
}

// Judge applies the rule to one stream of events, and forgets nothing. Its zero value is ready for use.
type Judge struct {
	seen  map[Digest]bool
	dates map[roster.Key]time.Time
}

// Wins takes in the next event, and reports whether it replaces what is known of its fact.
func (j *Judge) Wins(event roster.Event) bool {
	if j.seen == nil {
		j.seen = map[Digest]bool{}
		j.dates = map[roster.Key]time.Time{}
	}
	digest := DigestOf(event)
	if j.seen[digest] {
		return false
	}
	j.seen[digest] = true
	if Stale(event, j.dates[event.Key]) {
		return false
	}
	j.dates[event.Key] = event.Time
	return true
}
