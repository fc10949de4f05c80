package overrule

import (
	"context"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/roster"
)

// logOf stands for input topics that hold these events.
func logOf(events ...roster.Event) func(func(roster.Event)) error {
	return func(each func(roster.Event)) error {
		for _, event := range events {
			each(event)
		}
		return nil
	}
}

func imported(fact roster.Fact, hour time.Duration) roster.Event {
	return roster.Event{Source: "/import", ID: "i", Time: monday.Add(hour * time.Hour), Key: fact.Key(), Fact: fact}
}

func expectSaid(t *testing.T, pairs [][2]string) {
	t.Helper()
	for _, pair := range pairs {
		if pair[0] != pair[1] {
			t.Errorf("got  %s\nwant %s", pair[0], pair[1])
		}
	}
}

const final = "Final (Tue 3 Mar 18:00-20:00)"

func TestOrdersOnFixtures(t *testing.T) {
	p := plannerAt(11)
	unasked := Planner{Now: monday, ReadLog: logOf(imported(p.View.Problem.Fixtures["late"], 0))}
	expectSaid(t, [][2]string{
		{said(p.Pin("final", "op")), "pin " + final + " to Early desk"},
		{said(p.Pin("early", "op")), "pin early (Mon 2 Mar 10:00-12:00) to Early desk"},
		{said(plannerAt(12).Pin("early", "op")), "early is over, and the past is fixed"},
		{said(p.Pin("late", "opp")), `no operator has the id or name "opp"; close to it: op (Early desk)`},
		{said(p.Unpin([]string{"Final", "never-heard-of"})), "unpin " + final + "; unpin never-heard-of"},
		{said(p.Unpin([]string{"early"})), "early has no pin"},
		{
			said(p.Cancel([]string{"late"})),
			"cancel " + final + "; keep it off until it gets a new date; remove its pin",
		},
		{
			said(p.Cancel([]string{"late", "far"})),
			`in the window, no fixture has the id or name "far" (for an id beyond the window, give --force)`,
		},
		{said(unasked.Cancel([]string{"late"})), "cancel " + final + "; keep it off until it gets a new date"},
		{said(unasked.Cancel([]string{"far"})), "cancel far, whose start is unknown: an import can bring it back"},
		{said(unasked.Avoid("far", "")), `name an operator for "far"`},
		{said(p.UndoAvoid("late", "op")), "rosterd avoid has not kept Early desk off Final"},
	})
	if got := said(unasked.Pin("", "op")); !strings.Contains(got, `pin "": data: id`) {
		t.Errorf("an event that the daemon would reject gives %q", got)
	}
	carryOut(t, p)(p.Avoid("final", "early desk"))
	carryOut(t, p)(unasked.UndoAvoid("late", "op"))
	if left := p.View.Problem.Exclusions; len(left) > 0 {
		t.Errorf("an undo with no view leaves %v", left)
	}
}

func TestACancellationIsUndoneFromTheLog(t *testing.T) {
	p := plannerAt(6)
	fixture, pin := p.View.Problem.Fixtures["late"], p.View.Problem.Pins["late"]
	log := append(carryOut(t, p)(p.Cancel([]string{"late"})).Events, imported(fixture, 0), imported(pin, 0))
	removal := imported(fixture, 7)
	removal.Fact = nil
	undo := func(name string, more ...roster.Event) string {
		p.ReadLog = logOf(slices.Concat(log, more)...)
		return said(p.UndoCancel([]string{name}))
	}
	const stop = "stop keeping " + final + " off"
	expectSaid(t, [][2]string{
		{undo("final"), stop + "; send it again; restore its pin"},
		{undo("final", imported(fixture, 7)), stop + "; restore its pin"},
		{undo("final", removal), stop + ", though its own source has removed it too"},
		{undo("early"), `among those that rosterd cancel called off, no fixture has the id or name "early"`},
	})
	afterRetention := plannerAt(8)
	afterRetention.View.Problem = p.View.Problem.Clone()
	afterRetention.View.Problem.Put(fixture)
	afterRetention.ReadLog = logOf()
	if got := said(afterRetention.UndoCancel([]string{"late"})); got != stop {
		t.Errorf("with empty topics, got %s", got)
	}
	carryOut(t, p)(p.UndoCancel([]string{"late"}))
	if want := plannerAt(6).View.Problem; !reflect.DeepEqual(p.View.Problem, want) {
		t.Errorf("the facts are %+v, and were %+v", p.View.Problem, want)
	}
}

func TestAShiftIsLockedByItsIDOrItsOperator(t *testing.T) {
	p := plannerAt(6)
	const tuesday = "Early desk's shift Tue 3 Mar 18:00-22:00"
	op, always := []string{"early desk"}, roster.Always()
	expectSaid(t, [][2]string{
		{said(p.Lock([]string{"tue"}, always)), "lock " + tuesday},
		{said(p.Lock(op, hours(24, 48))), "lock " + tuesday},
		{said(plannerAt(16).Lock(op, always)), "lock " + tuesday},
		{said(p.Lock(op, hours(48, 72))), "Early desk has no shift to come on Wed 4 Mar"},
		{
			said(p.Lock(op, always)),
			"Early desk has 2 shifts, so give --day or an id: mon (Mon 2 Mar 10:00-15:00) and tue (Tue 3 Mar " +
				"18:00-22:00)",
		},
		{
			said(p.Lock([]string{"night"}, always)),
			`no published shift has the id "night", and no operator has the id or name "night"`,
		},
		{said(p.Unlock([]string{"tue"}, always)), tuesday + " is not locked"},
	})
	p.View.Problem.Put(roster.Lock{ID: "tue"})
	p.View.Problem.Put(roster.Lock{ID: "gone"})
	expectSaid(t, [][2]string{
		{said(p.Lock([]string{"tue"}, always)), tuesday + " is already locked"},
		{said(p.Unlock([]string{"op", "gone"}, always)), "unlock " + tuesday + "; unlock shift gone"},
	})
}

func TestAnOrderIsNotCarriedOutUntilItsReplanIsIn(t *testing.T) {
	p := plannerAt(6)
	order, _ := p.Sick("op", Period{Span: hours(0, 24)}, "")
	unread, read := *p.View, *p.View
	read.Problem = read.Problem.Clone()
	read.Problem.Put(order.Events[0].Fact)
	read.Pending = true
	repaired, busy := read, read
	causes := map[string]string{order.Events[0].ID: "off sick"}
	repaired.Recent = []desk.Replan{
		{Revision: 5, Changes: []roster.Change{{After: &roster.Shift{Operator: "other"}}}},
		{Revision: 4, Changes: []roster.Change{{Before: &read.Shifts[0]}}, Causes: causes},
	}
	busy.Revision += 2
	await := func(views ...*desk.View) desk.Replan {
		replan, err := p.Await(t.Context(), order, func(context.Context) (*desk.View, error) {
			next := views[0]
			views = views[1:]
			return next, nil
		})
		if err != nil || len(views) > 0 {
			t.Errorf("it stops %d views early: %v", len(views), err)
		}
		return replan
	}
	if replan := await(&unread, &read, &repaired); replan.Revision != 4 || len(replan.Changes) != 1 {
		t.Errorf("got %+v", replan)
	}
	if replan := await(&read, &busy); len(replan.Changes) != 0 {
		t.Errorf("on a busy desk, got %+v", replan)
	}
}

func TestAFixtureThatIsHandedOverIsNotLeftUncovered(t *testing.T) {
	p := plannerAt(11)
	before := p.View.Shifts[0]
	cut := before.Clone()
	cut.Fixtures[0].Until = hours(11, 11).Start
	taker := before.Clone()
	taker.Fixtures[0].From = cut.Fixtures[0].Until
	changes := []roster.Change{{Before: &before, After: &cut}, {After: &taker}}
	if lost := p.leftUncovered(Order{}, changes); len(lost) != 0 {
		t.Errorf("with a new watcher, %v is lost", lost)
	}
	if lost := p.leftUncovered(Order{}, changes[:1]); len(lost) != 1 {
		t.Errorf("with no new watcher, %v is lost", lost)
	}
}

func TestAdoptionResolvesNamesAndReportsWhatIsBroken(t *testing.T) {
	facts := plannerAt(6).View.Problem
	p := Planner{Now: monday}
	shifts := []roster.Shift{
		{ID: "row-1", Operator: "Early desk", Span: hours(10, 12), Fixtures: []roster.Assignment{{ID: "early"}}},
		{ID: "row-2", Operator: "op", Span: hours(41, 45), Fixtures: []roster.Assignment{{ID: "final"}}},
	}
	order, err := p.Adopt(shifts, facts)
	if err != nil {
		t.Fatal(err)
	}
	broken, err := p.Broken(order, facts, desk.DefaultSettings())
	if err != nil || len(broken) != 1 || broken[0].Shift != "mon" || broken[0].Rule != roster.RuleLength {
		t.Errorf("got %v, %v", broken, err)
	}
	for want, got := range map[string]string{
		`two shifts have the id "row-1"`: said(p.Adopt(append(shifts, shifts[0]), nil)),
		"there is no shift to adopt":     said(p.Adopt(nil, nil)),
		"has already published":          said(plannerAt(6).Adopt(shifts, nil)),
	} {
		if !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
