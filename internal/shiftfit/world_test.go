package shiftfit

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/rosterd/rosterd/roster"
)

// tinyMinutes is the length of a tiny world's availability: so few minutes that all hours can be tried.
const tinyMinutes = 16

// world is one shift's frame, and the same facts as the checker reads them.
type world struct {
	*rand.Rand
	problem *roster.Problem
	frame   Frame
	others  []roster.Shift
}

func mustZone(name string) *time.Location {
	zone, err := time.LoadLocation(name)
	if err != nil {
		panic(err)
	}
	return zone
}

// mondays start weeks: a plain one, and those before and after a clock change in either direction.
var mondays = []time.Time{
	time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC),
	time.Date(2026, 6, 8, 0, 0, 0, 0, mustZone("Asia/Kolkata")),
	time.Date(2026, 3, 23, 0, 0, 0, 0, mustZone("Europe/Vienna")),
	time.Date(2026, 3, 30, 0, 0, 0, 0, mustZone("Europe/Vienna")),
	time.Date(2026, 11, 2, 0, 0, 0, 0, mustZone("America/New_York")),
}

func (w *world) upTo(most int) roster.Minutes { return roster.Minutes(w.IntN(most + 1)) }

func (w *world) oneIn(n int) bool { return w.IntN(n) == 0 }

// span starts somewhere in the availability.
func (w *world) span(longest int) roster.Span {
	start := w.frame.Within.Start.Add(w.upTo(tinyMinutes - 2))
	return roster.Span{Start: start, End: start.Add(1 + w.upTo(longest-1))}
}

// newWorld draws a shift that has not begun, around the midnight that starts a week.
func newWorld(seed uint64, across bool) *world {
	w := &world{Rand: rand.New(rand.NewPCG(seed, 1))}
	monday := mondays[w.IntN(len(mondays))]
	start := roster.Floor(monday).Add(2 - w.upTo(tinyMinutes+2))
	w.frame = Frame{Within: roster.Span{Start: start, End: start + tinyMinutes}, Zone: monday.Location()}
	w.drawRules(across)
	skill := roster.Skill{Parallel: 2}
	w.problem = roster.NewProblem(
		roster.Ruleset{ID: "default", Rules: w.frame.Rules},
		roster.Operator{ID: "op", Skills: map[string]roster.Skill{"a": skill, "b": skill}},
		roster.Availability{ID: "own", Operator: "op", Span: w.frame.Within},
	)
	w.problem.Zone = w.frame.Zone
	for i := range w.IntN(5) - 2 {
		absence := roster.Absence{ID: fmt.Sprint(i), Operator: "op", Span: w.span(4)}
		w.problem.Put(absence)
		w.frame.Away = roster.Union(append(w.frame.Away, absence.Span))
	}
	if across {
		w.drawOthers()
	}
	return w
}

func (w *world) drawRules(across bool) {
	r := roster.Rules{
		MinShift: w.upTo(8), MaxShift: 7 + w.upTo(9), BreakAfter: w.upTo(10), BreakTotal: w.upTo(4),
		BreakPart: w.upTo(3), BreakEarliest: w.upTo(4), BreakLatest: 4 + w.upTo(12), Preparation: w.upTo(1),
		MaxParallelGroups: 1 + w.IntN(2),
	}
	if w.oneIn(3) {
		r.LongBreakAfter, r.LongBreakTotal = 5+w.upTo(7), w.upTo(6)
	}
	if w.oneIn(3) {
		r.MaxStretch = 2 + w.upTo(7)
	}
	if across {
		r.Rest = w.upTo(4)
		if w.oneIn(2) {
			r.MaxDay = 4 + w.upTo(10)
		}
		if w.oneIn(2) {
			r.MaxWeek = 4 + w.upTo(20)
		}
		if w.oneIn(3) {
			r.WeeklyRest = roster.Minutes(4+w.IntN(3))*day - 10 + w.upTo(20)
		}
		if w.oneIn(3) {
			r.MaxConsecutiveDays = 1 + w.IntN(3)
		}
	}
	w.frame.Rules = r
}

// drawOthers adds shifts that are legal without the one in question, at about its time of day.
func (w *world) drawOthers() {
	if w.oneIn(2) {
		w.frame.Now = w.frame.Within.Start
		w.frame.BreaksFrom = w.frame.Now
	}
	for i := range w.IntN(7) {
		days := []int{-6, -5, -4, -3, -2, -1, -1, -1, 0, 0, 1, 1, 1, 2, 3, 4, 5, 6}[w.IntN(18)]
		start := w.frame.Within.Start.Add(roster.Minutes(days*day) - 8 + w.upTo(tinyMinutes+12))
		other := roster.Shift{ID: fmt.Sprint("other-", i), Operator: "op"}
		other.Span = roster.Span{Start: start, End: start.Add(3 + w.upTo(4))}
		if w.oneIn(2) {
			other.Breaks = []roster.Span{{Start: start + 1, End: start + 2}}
		}
		rest := w.upTo(4)
		w.problem.Put(roster.Availability{
			ID: other.ID, Operator: "op", Span: other.Span, Rules: map[string]int{"rest_minutes": int(rest)},
		})
		with := append(slices.Clone(w.others), other)
		overlaps := slices.ContainsFunc(w.others, func(s roster.Shift) bool { return s.Overlaps(other.Span) })
		if overlaps || len(w.faults(with)) > 0 {
			w.problem.Remove(roster.Key{Kind: roster.KindAvailability, ID: other.ID})
			continue
		}
		w.others = with
		w.frame.Others = append(w.frame.Others, Neighbour{other, rest})
	}
}

// begin makes the shift one that is under way, perhaps with a break behind it.
func (w *world) begin() {
	f := &w.frame
	start := f.Within.Start
	past := roster.Span{Start: start, End: start.Add(1 + w.upTo(6))}
	if slices.ContainsFunc(w.others, func(other roster.Shift) bool { return other.Overlaps(past) }) {
		return
	}
	f.LatestStart = start
	f.Now = past.End
	f.BreaksFrom = f.Now
	f.EarliestEnd = f.Now + 1
	f.Rules.MinShift = 0
	f.Breaks = nil
	if taken := (roster.Span{Start: f.Now - 1, End: f.Now}); w.oneIn(2) && !roster.Spans(f.Away).Overlaps(taken) {
		f.Breaks = []roster.Span{taken}
	}
}

// drawItems adds up to this many fixtures that have not begun.
func (w *world) drawItems(most int) []Item {
	var items []Item
	for i := range w.IntN(most + 1) {
		f := roster.Fixture{
			ID: fmt.Sprint(i), Group: []string{"a", "b"}[w.IntN(2)], Span: w.span(3),
			Priority: 1 + w.IntN(9), Parallel: 1 + w.IntN(2),
		}
		if f.Start >= w.frame.Now {
			w.problem.Put(f)
			items = append(items, NewItem(f, roster.Skill{Parallel: 2}, roster.DefaultWeights()))
		}
	}
	return items
}

func (w *world) shift(hours roster.Span, breaks []roster.Span, items []Item) roster.Shift {
	shift := roster.Shift{ID: "own", Operator: "op", Span: hours, Breaks: breaks}
	shift.Away = roster.Spans(w.frame.Away).Within(hours)
	for _, item := range items {
		shift.Fixtures = append(shift.Fixtures, item.Assignment)
	}
	return shift
}

func across(rule roster.Rule) bool {
	return rule == rest.name || slices.ContainsFunc(rulesAcross, func(r ruleAcross) bool { return r.name == rule })
}

// faults are what the checker finds, apart from those that lie within one of the other shifts.
func (w *world) faults(shifts []roster.Shift) []roster.Violation {
	return slices.DeleteFunc(w.problem.CheckAt(shifts, w.frame.Now), func(v roster.Violation) bool {
		return v.Shift != "own" && !across(v.Rule)
	})
}

func (w *world) faultsWith(shift roster.Shift) []roster.Violation {
	return w.faults(append(slices.Clone(w.others), shift))
}

func (w *world) taken() []roster.Span {
	return slices.DeleteFunc(slices.Clone(w.frame.Breaks), func(part roster.Span) bool {
		return part.Start >= w.frame.BreaksFrom
	})
}

// everyBreak spends each minute of the hours on a break that can be.
func (w *world) everyBreak(hours roster.Span, items []Item) []roster.Span {
	r := w.frame.Rules
	blocked := slices.Clone(w.frame.Away)
	for _, item := range items {
		blocked = append(blocked, roster.Span{Start: item.Watched().Start.Add(-r.Preparation), End: item.Watched().End})
	}
	window := roster.Span{
		Start: max(hours.Start.Add(r.BreakEarliest), w.frame.BreaksFrom),
		End:   hours.Start.Add(r.BreakLatest),
	}
	parts := roster.Spans{hours}.Within(window).Less(roster.Union(blocked))
	parts = slices.DeleteFunc(parts, func(part roster.Span) bool { return part.Length() < r.BreakPart })
	return append(w.taken(), parts...)
}

// legalHours asks the checker about all hours that the frame allows, each with as much break as it can hold.
func (w *world) legalHours(items []Item, yield func(roster.Span) bool) {
	f := &w.frame
	for start := f.Within.Start; start < f.Within.End && (f.LatestStart == 0 || start <= f.LatestStart); start++ {
		for end := max(start+1, f.EarliestEnd); end <= min(f.Within.End, start.Add(f.Rules.MaxShift)); end++ {
			hours := roster.Span{Start: start, End: end}
			if slices.ContainsFunc(items, func(item Item) bool { return !hours.Covers(item.Watched()) }) {
				continue
			}
			// The checker knows nothing of the cap, and lets a shift under way end in time away.
			away := roster.Spans(f.Away).Within(hours)
			if away.Overlaps(roster.Span{Start: end - 1, End: end}) || (f.MaxAway > 0 && away.Length() > f.MaxAway) {
				continue
			}
			if len(w.faultsWith(w.shift(hours, w.everyBreak(hours, items), items))) == 0 && !yield(hours) {
				return
			}
		}
	}
}
