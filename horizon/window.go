// Package horizon holds facts and the roster over time: the window, what is frozen, forced
// repair, completed shifts, and when to replan. It does no I/O, and time comes in as an argument.
package horizon

import (
	"time"

	"github.com/rosterd/rosterd/roster"
)

// Settings shape the window and what is remembered.
type Settings struct {
	Location *time.Location
	// Days is the length of the window. FrozenFirst days at its start are frozen, and FrozenLast at its end.
	Days, FrozenFirst, FrozenLast int
	// Notice is the time after now that is frozen whatever the day.
	Notice time.Duration
	// Lookahead is how far past the open days the search plans, without publishing.
	Lookahead time.Duration
	// Memory is how long removals, repeats, completed shifts and past facts are remembered.
	Memory time.Duration
	// AdoptionWait is how long after the last new fact an adopted roster waits for those that it still lacks.
	AdoptionWait time.Duration
	// MaxFacts limits the facts and removals that are held at once.
	MaxFacts int
}

// DefaultSettings are the contract's.
func DefaultSettings() Settings {
	return Settings{
		Location: time.UTC, Days: 5, FrozenFirst: 1, FrozenLast: 1,
		Notice: 2 * time.Hour, Lookahead: 24 * time.Hour, Memory: 720 * time.Hour,
		AdoptionWait: 10 * time.Minute, MaxFacts: 1_000_000,
	}
}

// Window is the days that are planned at one instant.
type Window struct {
	roster.Span
	// Open is the time that the search may change. The rest is frozen.
	Open roster.Span `json:"open"`
	// Days holds each calendar day, which may have 23 or 25 hours.
	Days     []roster.Span `json:"days"`
	Timezone string        `json:"timezone"`
}

// WindowAt is the window whose first day holds now.
func (s Settings) WindowAt(now time.Time) Window {
	w := Window{Days: make([]roster.Span, s.Days), Timezone: s.Location.String()}
	for i := range w.Days {
		w.Days[i] = roster.Span{Start: s.dayStart(now, i), End: s.dayStart(now, i+1)}
	}
	w.Span = roster.Span{Start: w.Days[0].Start, End: w.Days[s.Days-1].End}
	w.Open.End = s.dayStart(now, s.Days-s.FrozenLast)
	w.Open.Start = min(w.Open.End, max(s.dayStart(now, s.FrozenFirst), s.endOfNotice(now)))
	return w
}

func (s Settings) endOfNotice(now time.Time) roster.Minute { return roster.Ceil(now.Add(s.Notice)) }

// dayStart is the first minute of the calendar day that comes so many days after now's.
// It searches, because time.Date may pick either side of a clock change at midnight.
func (s Settings) dayStart(now time.Time, days int) roster.Minute {
	wanted := roster.Floor(s.dateOf(now).AddDate(0, 0, days))
	before, after := wanted-24*60, wanted+24*60
	for after-before > 1 {
		if middle := (before + after) / 2; roster.Floor(s.dateOf(middle.Time())) < wanted {
			before = middle
		} else {
			after = middle
		}
	}
	return after
}

// dateOf is t's local date, as midnight in UTC.
func (s Settings) dateOf(t time.Time) time.Time {
	year, month, day := t.In(s.Location).Date()
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}
