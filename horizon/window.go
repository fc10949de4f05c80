// Package horizon holds facts and the roster over time: the window, what is frozen, forced
// repair, completed shifts, and when to replan. It does no I/O, and time comes in as an argument.
package horizon

import (
	"time"

	"github.com/rosterd/rosterd/roster"
)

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
	next := roster.Floor(now)
	for i := range w.Days {
		w.Days[i] = roster.DayOf(next, s.Location)
		next = w.Days[i].End
	}
	w.Span = roster.Span{Start: w.Days[0].Start, End: next}
	w.Open.End = s.dayStart(now, s.Days-s.FrozenLast)
	w.Open.Start = min(w.Open.End, max(s.dayStart(now, s.FrozenFirst), s.endOfNotice(now)))
	return w
}

func (s Settings) endOfNotice(now time.Time) roster.Minute { return roster.Ceil(now.Add(s.Notice)) }

// dayStart is the first minute of the calendar day that comes so many days after now's.
func (s Settings) dayStart(now time.Time, days int) roster.Minute {
	day := roster.DayOf(roster.Floor(now), s.Location)
	for range days {
		day = roster.DayOf(day.End, s.Location)
	}
	return day.Start
}

// windowAt opens the rest of today until a first shift has been published.
func (s *State) windowAt(now time.Time) Window {
	window := s.settings.WindowAt(now)
	if !s.progress.Started {
		window.Open.Start = min(window.Open.Start, s.settings.endOfNotice(now))
	}
	return window
}

// searchEnd is how far the search plans: Lookahead past the open days. Where hours count
// by the week it plans to the week's end, or the open days would spend what the weekend needs.
func (s *State) searchEnd(window Window) roster.Minute {
	end := roster.Floor(window.Open.End.Time().Add(s.settings.Lookahead))
	if s.settings.Lookahead == 0 {
		return end
	}
	zones := map[*time.Location]bool{}
	for id := range s.facts.Operators {
		if rules, _ := s.facts.RulesFor(id); s.countsByTheWeek(rules) {
			zones[s.facts.ZoneOf(id)] = true
		}
	}
	for zone := range zones {
		end = max(end, roster.WeekOf(window.Open.End-1, zone).End)
	}
	return end
}

// reachAt is a minute that no search reaches before the next roll.
func (s *State) reachAt(now time.Time) roster.Minute {
	ahead := s.settings.Lookahead
	weekly := s.settings.Fairness > 0
	for _, ruleset := range s.facts.Rulesets {
		weekly = weekly || s.countsByTheWeek(ruleset.Rules)
	}
	if weekly {
		ahead = max(ahead, 7*day)
	}
	return roster.Ceil(now.Add(time.Duration(s.settings.Days+1)*day + ahead))
}
