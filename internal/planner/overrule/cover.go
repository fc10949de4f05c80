package overrule

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/roster"
)

// A cover is an availability for the person who comes in, and a pin for each fixture that they take. The list and
// the order come from one function, which asks the daemon's own repair, so what the list promises is what happens.

// CoverList says whom to phone for a lost shift.
type CoverList struct {
	Operator string `json:"operator"`
	Name     string `json:"name"`
	Day      string `json:"day"`
	roster.Span
	Text string `json:"text"`
	// Fixtures are those of the shift that are not over, and still uncovered.
	Fixtures []string `json:"fixtures"`
	// Candidates has the best first.
	Candidates []CoverCandidate `json:"candidates"`
	Unable     []Unable         `json:"unable"`
}

// CoverCandidate is somebody who could take some of a lost shift, and give up nothing for it.
type CoverCandidate struct {
	Operator string `json:"operator"`
	Name     string `json:"name"`
	Contact  string `json:"contact"`
	// Off says that they have offered no hours on that day.
	Off      bool     `json:"off"`
	Fixtures []string `json:"fixtures"`
	Priority int      `json:"priority"`
	// Share is of the uncovered priority.
	Share float64 `json:"share"`
	// Span is the shift that they would then have.
	roster.Span
	WeekMinutes      roster.Minutes `json:"week_minutes"`
	WeekMinutesAfter roster.Minutes `json:"week_minutes_after"`
	WeekLimit        roster.Minutes `json:"week_limit_minutes"`
	Text             string         `json:"text"`
	Week             string         `json:"week"`

	availability roster.Availability
	taken        []roster.Fixture
	mandatory    int
	// whyNotAll goes on from their name, and is empty where they take everything.
	whyNotAll string
}

// Unable is somebody who cannot help, and why.
type Unable struct {
	Operator string `json:"operator"`
	Name     string `json:"name"`
	Text     string `json:"text"`
}

// Covers ranks everybody by how much of the operator's lost shift they could take. The day may be empty, and so may
// from, which is the time by which they could be there.
func (p Planner) Covers(operator, day, from string) (CoverList, error) {
	lost, earliest, err := p.lossToCover(operator, day, from)
	if err != nil {
		return CoverList{}, err
	}
	words := p.Words()
	list := CoverList{
		Operator: lost.Operator, Name: words.Operator(lost.Operator), Span: lost.Span, Text: p.lossText(lost),
		Day:      lost.Start.Time().In(p.zone()).Format(time.DateOnly),
		Fixtures: idsOf(lost.uncovered), Candidates: []CoverCandidate{}, Unable: []Unable{},
	}
	if len(lost.uncovered) == 0 {
		return list, nil
	}
	for _, id := range slices.Sorted(maps.Keys(p.View.Problem.Operators)) {
		switch c := p.coverBy(id, lost, earliest); {
		case len(c.taken) > 0:
			list.Candidates = append(list.Candidates, c)
		case id != lost.Operator:
			list.Unable = append(list.Unable, Unable{id, c.Name, sentence(c.whyNotAll)})
		}
	}
	slices.SortStableFunc(list.Candidates, func(a, b CoverCandidate) int {
		return cmp.Or(
			cmp.Compare(b.mandatory, a.mandatory),
			cmp.Compare(b.Priority, a.Priority),
			cmp.Compare(len(b.taken), len(a.taken)),
			cmp.Compare(a.bother(), b.bother()),
			cmp.Compare(a.WeekMinutesAfter, b.WeekMinutesAfter),
		)
	})
	return list, nil
}

// bother puts somebody who is off after an equal who is not.
func (c CoverCandidate) bother() int {
	if c.Off {
		return 1
	}
	return 0
}

// Cover brings another in for what they can take of the operator's lost shift.
func (p Planner) Cover(operator, other, day, from string) (Order, error) {
	lost, earliest, err := p.lossToCover(operator, day, from)
	if err != nil {
		return Order{}, err
	}
	words := p.Words()
	found, err := explain.FindOperator(words, other)
	if err != nil {
		return Order{}, err
	}
	if len(lost.uncovered) == 0 {
		return Order{}, Moot(p.lossText(lost) + " There is nothing left to cover")
	}
	c := p.coverBy(found.ID, lost, earliest)
	if len(c.taken) == 0 {
		return Order{}, Moot(fmt.Sprintf("%s can take none of %s: %s %s",
			c.Name, p.shiftText(lost.Shift), c.Name, c.whyNotAll))
	}
	order := Order{Title: c.Name + " covers for " + words.Operator(lost.Operator), operator: found.ID}
	if found.ID == lost.Operator {
		order.Title = c.Name + " comes in after all"
	}
	order.cause = order.Title
	p.put(&order, describe.Cover, c.availability, "%s is available %s", c.Name, words.Span(c.availability.Span))
	p.pinAll(&order, describe.Cover, found.ID, c.taken)
	if left := len(lost.uncovered) - len(c.taken); left > 0 {
		order.note("That leaves %s of the lost shift uncovered, as %s %s.",
			describe.Count(left, "fixture"), c.Name, c.whyNotAll)
	}
	if c.Off {
		order.note("%s is off that day, so make sure that they have agreed.", c.Name)
	}
	return order, nil
}

func (p Planner) lossToCover(operator, dayText, from string) (loss, roster.Minute, error) {
	found, err := explain.FindOperator(p.Words(), operator)
	if err != nil {
		return loss{}, 0, err
	}
	within, err := p.ParseDay(dayText)
	if err != nil {
		return loss{}, 0, err
	}
	lost, err := p.findLoss(found.ID, within)
	if err != nil || from == "" {
		return lost, 0, err
	}
	// A bare time is the first such from twelve hours before the shift, so that 01:00 suits a night shift.
	earliest, wholeDay, err := p.dateFlag().End(from, lost.Start.Add(-day/2).Time())
	if err != nil || wholeDay {
		return loss{}, 0, fmt.Errorf("--from: %.40q is not a time such as 10:30", from)
	}
	return lost, roster.Ceil(earliest), nil
}

// coverBy has nothing taken where the operator cannot help.
func (p Planner) coverBy(operator string, lost loss, earliest roster.Minute) CoverCandidate {
	c := CoverCandidate{
		Operator: operator, Name: p.Words().Operator(operator),
		Contact: describe.Text(p.View.Problem.Operators[operator].Contact),
	}
	// A pin hands a running fixture over at once, so somebody who comes later gets only what starts then.
	wanted := slices.DeleteFunc(slices.Clone(lost.uncovered), func(f roster.Fixture) bool {
		return earliest > p.minute() && f.Start < earliest
	})
	if len(wanted) == 0 {
		c.whyNotAll = "would come after the last fixture has begun"
		return c
	}
	hours := roster.Span{Start: max(lost.Start, earliest), End: lost.End}
	for _, f := range wanted {
		hours = roster.Span{Start: min(hours.Start, f.Start), End: max(hours.End, f.End)}
	}
	s := p.standIn(operator, wanted)
	presence := s.presence()
	own, _ := presence.AvailabilityOf(roster.Shift{Span: hours})
	id := coverPrefix(lost.Operator) + randomID()
	s.offer(id, hours, own.Rules)
	shift, taken := s.take()
	if p.locked(shift) {
		c.whyNotAll = "has a locked shift then"
		return c
	}
	if shift.ID != "" {
		// They are asked for no more hours than they need, and the search may plan them for no more.
		wide := s.facts.Availabilities[id]
		c.availability = s.offerFor(id, shift, own.Rules)
		shift, c.taken = s.rehearse(c.availability, taken)
		s.facts.Put(wide)
	}
	switch {
	case len(c.taken) < len(wanted):
		c.whyNotAll = s.whyNot(shift)
	case len(wanted) < len(lost.uncovered):
		c.whyNotAll = "comes only at " + p.Words().Clock(earliest)
	}
	if len(c.taken) > 0 {
		c.Off = !presence.Offered.Overlaps(roster.DayOf(shift.Start, p.zone()))
		c.addUp(lost)
		s.describeCover(&c, shift, lost, presence)
	}
	return c
}

// offerFor offers just the hours of a shift that are still to come.
func (s *standIn) offerFor(id string, shift roster.Shift, rules map[string]int) roster.Availability {
	if shift.Start >= s.minute() {
		return s.offer(id, shift.Span, rules)
	}
	a := roster.Availability{ID: id, Operator: s.operator, Rules: rules}
	a.Span = roster.Span{Start: s.minute(), End: shift.End}
	s.facts.Put(a)
	return a
}

func (c *CoverCandidate) addUp(lost loss) {
	c.Fixtures = idsOf(c.taken)
	for _, f := range c.taken {
		c.Priority += f.Priority
		if f.Mandatory {
			c.mandatory++
		}
	}
	total := 0
	for _, f := range lost.uncovered {
		total += f.Priority
	}
	c.Share = float64(len(c.taken)) / float64(len(lost.uncovered))
	if total > 0 {
		c.Share = float64(c.Priority) / float64(total)
	}
}

func (s *standIn) describeCover(c *CoverCandidate, shift roster.Shift, lost loss, presence roster.Presence) {
	words := s.Words()
	c.Span = shift.Span
	takes := fmt.Sprintf("%d of the %s", len(c.taken), describe.Count(len(lost.uncovered), "fixture"))
	if len(c.taken) == len(lost.uncovered) {
		takes = "everything"
	}
	at := slices.IndexFunc(s.shifts, func(own roster.Shift) bool { return own.ID == shift.ID })
	switch {
	case at >= 0 && s.shifts[at].Span == shift.Span:
		c.Text = fmt.Sprintf("Works %s. Could take %s in those hours.", words.Hours(shift.Span), takes)
	case at >= 0:
		c.Text = fmt.Sprintf("Works %s. Could take %s by working %s.",
			words.Hours(s.shifts[at].Span), takes, words.Hours(shift.Span))
	case c.Off:
		c.Text = fmt.Sprintf("Is off that day. Could take %s, %s.", takes, words.Hours(shift.Span))
	case presence.Offered.Covers(shift.Span):
		c.Text = fmt.Sprintf("Is available, with no shift. Could take %s, %s.", takes, words.Hours(shift.Span))
	default:
		c.Text = fmt.Sprintf("Has offered other hours. Could take %s, %s.", takes, words.Hours(shift.Span))
	}
	before, after := s.weekOf(s.shifts, shift.Start), s.weekOf(s.with(shift), shift.Start)
	c.WeekMinutes = before.Work
	c.WeekMinutesAfter = after.Work
	c.WeekLimit = after.Limit
	which := "that"
	if after.Has(s.minute()) {
		which = "this"
	}
	c.Week = fmt.Sprintf("Has %s %s week, and would have %s",
		describe.Duration(before.Work), which, describe.Duration(after.Work))
	if after.Limit > 0 {
		c.Week += " of " + describe.Duration(after.Limit)
	}
}

func (s *standIn) weekOf(shifts []roster.Shift, at roster.Minute) roster.Week {
	for _, week := range s.facts.Weeks(shifts) {
		if week.Operator == s.operator && week.Has(at) {
			return week
		}
	}
	return roster.Week{}
}

// coverPrefix starts the id of each availability that covers for the operator, so that an undo finds them.
func coverPrefix(operator string) string { return derivedID("cover", operator, "") + "-" }
