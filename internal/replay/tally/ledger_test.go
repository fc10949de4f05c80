package tally

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/roster"
)

var monday = time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)

func hour(n int) time.Time { return monday.Add(time.Duration(n) * time.Hour) }

func hours(from, to int) roster.Span {
	return roster.Span{Start: roster.Floor(hour(from)), End: roster.Floor(hour(to))}
}

func fixture(id string, from, priority int) roster.Fixture {
	return roster.Fixture{ID: id, Group: "soccer", Span: hours(from, from+1), Priority: priority}
}

func shift(from, to int, fixtures ...roster.Fixture) *roster.Shift {
	s := &roster.Shift{ID: fmt.Sprint("av-", from/24), Operator: "op", Span: hours(from, to)}
	for _, f := range fixtures {
		s.Fixtures = append(s.Fixtures, f.Assignment())
	}
	return s
}

type books struct {
	*Ledger
	closed []*Period
}

func newBooks(zone *time.Location) *books {
	b, settings := &books{}, horizon.DefaultSettings()
	settings.Location = zone
	b.Ledger = New(settings, roster.DefaultWeights(), func(day *Period) { b.closed = append(b.closed, day) })
	b.upsert(0, roster.Operator{ID: "op", Skills: map[string]roster.Skill{"soccer": {Level: 50}}})
	return b
}

func (b *books) upsert(at int, facts ...roster.Fact) {
	for _, fact := range facts {
		b.Event(hour(at), roster.Event{Time: hour(at), Key: fact.Key(), Fact: fact}, horizon.OutcomeApplied)
	}
}

func (b *books) publish(at int, changes ...roster.Change) {
	b.Replan(desk.Replan{Trigger: horizon.TriggerTick, At: hour(at), Revision: 1, Changes: changes})
}

func TestChangesAreSplitByCauseAndNotice(t *testing.T) {
	b, first, second := newBooks(time.UTC), fixture("a", 50, 1), fixture("b", 53, 1)
	b.publish(0, roster.Change{After: shift(50, 56, first, second), Reason: roster.ReasonPlanned})
	b.publish(10, roster.Change{
		Before: shift(50, 56, first, second), After: shift(50, 56, first), Reason: roster.ReasonImproved,
	})
	b.publish(40, roster.Change{
		Before: shift(50, 56, first), After: shift(50, 57, first), Reason: roster.ReasonPlanned,
	})
	b.publish(49, roster.Change{Before: shift(50, 57, first), Reason: roster.ReasonPinned},
		roster.Change{After: shift(80, 86), Reason: roster.ReasonPlanned})

	got := b.Close().Changes
	want := Disturbance{Withdrawn: Split{2, 0, 1, 1}, Hours: Split{2, 0, 1, 1}, Messages: Split{4, 1, 1, 2}}
	if got.Disturbance != want || *got.ByOperator["op"] != want {
		t.Errorf("got %+v, want %+v", got.Disturbance, want)
	}
	if n := got.Notice; n.Forced.Least != 60 || n.Chosen.Least != 16*60 || n.Chosen.Changes != 2 ||
		n.Planned.Median != 31*60 {
		t.Errorf("notice: %+v", n)
	}
	bands := []Band{
		{0, Split{1, 0, 1, 0}}, {2, Split{}}, {12, Split{1, 0, 0, 1}}, {24, Split{2, 1, 0, 1}}, {48, Split{1, 1, 0, 0}},
		{72, Split{}},
	}
	if !slices.Equal(got.Notice.Bands, bands) {
		t.Errorf("bands: %v", got.Notice.Bands)
	}
}

func TestCoverageCountsWhatStoodAndWhatWasWorked(t *testing.T) {
	b := newBooks(time.UTC)
	worked := fixture("worked", 50, 100)
	follower := fixture("follower", 51, 20)
	missed := fixture("missed", 52, 4)
	cancelled := fixture("cancelled", 52, 1000)
	late := fixture("late", 53, 8)
	follower.Follows = "worked"
	follower.Skill = 55
	missed.Follows = "follower"
	missed.Mandatory = true
	b.upsert(0, worked, follower, missed, cancelled)
	b.publish(0, roster.Change{After: shift(50, 54, worked, follower)})
	b.Event(hour(1), roster.Event{Time: hour(1), Key: cancelled.Key()}, horizon.OutcomeApplied)
	for _, said := range []struct {
		at     int
		reason string
	}{{2, "nobody is free"}, {49, "it is frozen"}} {
		b.Replan(desk.Replan{
			At: hour(said.at), Unmet: []roster.Unmet{{Kind: "mandatory", Fixture: "missed", Reason: said.reason}},
		})
	}
	b.upsert(49, late)
	b.upsert(53, fixture("worked", 100, 100)) // new work, which nobody takes
	b.Completed(*shift(50, 54, worked, follower))
	b.upsert(60, fixture("follower", 51, 99)) // later facts do not judge the past

	total := b.Close()
	if want := (roster.Score{Priority: 120, Penalty: 5, Groups: 1, Consecutive: 1, Workload: 0.5, Objective: 115,
		Shifts: 1, Assigned: 2}); total.Work.Score != want {
		t.Errorf("score %+v, want %+v", total.Work.Score, want)
	}
	c := total.Coverage
	if c.Cover != (Cover{5, 2, 232, 120}) || c.ByGroup["soccer"] != c.Cover ||
		c.ByPriority[100] != (Cover{2, 1, 200, 100}) ||
		c.Late != (Cover{1, 0, 8, 0}) || !slices.Equal(c.UnmetMandatory,
		[]Unmet{{Fixture: "missed", Start: missed.Start, Reason: "nobody is free"}}) {
		t.Errorf("coverage: %+v", c)
	}
}

func TestAFixtureInPartsCountsOnceAndTimeAwayIsUnpaid(t *testing.T) {
	b := newBooks(time.UTC)
	handed, left, joined := fixture("handed", 50, 1), fixture("left", 52, 10), fixture("joined", 54, 100)
	dropped, off := fixture("dropped", 55, 1000), fixture("off", 55, 10_000)
	b.upsert(0, handed, left, joined, dropped, off, roster.Exclusion{ID: "x", Fixture: off.ID})
	first, second := shift(50, 56, handed, left, joined), shift(50, 54, handed)
	b.Replan(desk.Replan{At: hour(55).Add(time.Minute), Changes: []roster.Change{
		{Before: shift(50, 56, dropped, off), After: first},
	}})
	first.Fixtures[0].Until = handed.Start.Add(30)
	first.Fixtures[1].Until = left.Start.Add(30)
	first.Fixtures[2].From = joined.Start.Add(10)
	first.Away = []roster.Span{{Start: left.Start.Add(30), End: joined.Start.Add(10)}}
	second.Operator = "other"
	second.Fixtures[0].From = handed.Start.Add(30)
	b.Completed(*second)
	b.Completed(*first)

	total := b.Close()
	if got := total.Coverage; got.InPart != (InPart{2, 1, 1}) || got.Cover != (Cover{4, 2, 1111, 101}) {
		t.Errorf("coverage: %+v", got)
	}
	if got := total.Work; got.Priority != 101 || got.Assigned != 2 || got.AwayMinutes != 100 || got.PaidMinutes != 500 {
		t.Errorf("worked: %+v", got)
	}
}

func TestWeeksFollowTheOperatorsZoneAndCountWhoeverWasAvailable(t *testing.T) {
	b := newBooks(time.UTC)
	b.horizon.Fairness = 2
	rules := roster.DefaultRules()
	rules.MaxWeek, rules.TargetWeek = 2400, 180
	b.upsert(0, roster.Ruleset{ID: roster.DefaultRuleset, Rules: rules},
		roster.Operator{ID: "op", Timezone: "Europe/Vienna"}, roster.Operator{ID: "idle"}, roster.Operator{ID: "ill"},
		roster.Availability{ID: "a", Operator: "op", Span: hours(164, 172)},
		roster.Availability{ID: "b", Operator: "idle", Span: hours(10, 18)},
		roster.Availability{ID: "c", Operator: "ill", Span: hours(10, 18)},
		roster.Absence{ID: "d", Operator: "ill", Span: hours(0, 24)})
	b.Completed(*shift(164, 172))

	total := b.Close()
	week := func(operator string, from int, work roster.Minutes) roster.Week {
		return roster.Week{
			Operator: operator, Span: hours(from, from+168), Work: work, Limit: 2400, Target: 180, Available: true,
		}
	}
	want := []roster.Week{week("idle", 0, 0), week("op", -1, 180), week("op", 167, 300)}
	if !slices.Equal(total.Weeks, want) {
		t.Errorf("got %+v, want %+v", total.Weeks, want)
	}
	// They are 3, 0 and 2 hours off their target.
	if total.Work.Imbalance != 13 || total.Work.Objective != -26 {
		t.Errorf("got %+v", total.Work.Score)
	}
}

func TestWorkCountsOnItsLocalDay(t *testing.T) {
	b, first, second := newBooks(time.FixedZone("", 2*3600)), fixture("a", 21, 10), fixture("b", 22, 1)
	second.Follows = "a"
	b.upsert(0, first, second)
	b.Completed(*shift(20, 24, first, second))
	b.Close()
	var got []string
	for _, day := range b.closed {
		got = append(got, fmt.Sprint(day.Day, " ", day.Work.Priority, day.Work.Shifts, day.Work.Pairs))
	}
	if want := []string{"2026-03-02 10 1 {0 0 0}", "2026-03-03 1 0 {1 1 1}"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestOnlyTheRecentPastIsHeld(t *testing.T) {
	const days = 200
	b := newBooks(time.UTC)
	for day := range days {
		f := fixture(fmt.Sprint("fx-", day), 24*day+10, 1)
		f.Follows = fmt.Sprint("fx-", day-1)
		today := hours(24*day+10, 24*day+14)
		b.upsert(24*day, f, roster.Availability{ID: f.ID, Operator: "op", Span: today},
			roster.Absence{ID: f.ID, Operator: "op", Span: today},
			roster.Exclusion{ID: f.ID, Fixture: f.ID, Operator: "x"})
		b.publish(24*day, roster.Change{After: shift(24*day+10, 24*day+14, f)})
		b.Completed(*shift(24*day+10, 24*day+14, f))
		if held := max(len(b.days), len(b.fixtures), b.facts.Len()/4, len(b.shifts)); held > 33 {
			t.Fatalf("day %d holds %d", day, held)
		}
	}
	b.upsert(24*days, fixture("fx-0", 10, 1)) // a stale event, once its day is closed
	total := b.Close()
	if len(b.closed) != days+1 || total.Coverage.Cover != (Cover{days, days, days, days}) ||
		total.Work.Pairs.Both != days-1 {
		t.Errorf("%d days, %+v, %+v", len(b.closed), total.Coverage.Cover, total.Work.Pairs)
	}
}
