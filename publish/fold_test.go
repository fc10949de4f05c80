package publish

import (
	"encoding/json"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/rosterd/rosterd/roster"
)

func shiftOf(operator string, start roster.Minute) *roster.Shift {
	shift := roster.Shift{ID: "av", Operator: operator,
		Span: roster.Span{Start: 29_000_000 + start, End: 29_000_300}}.Clone()
	return &shift
}

func changed(operator string, sequence int64, before, after *roster.Shift) Message {
	return Message{
		Type: TypeRosterChanged,
		RosterChanged: &RosterChanged{
			Operator: operator, Sequence: sequence, Changes: []roster.Change{{Before: before, After: after}},
		},
	}
}

// feed sends a message through its encoding, and the fold through a save and a load.
func feed(t *testing.T, fold *Fold, m Message) (bool, error) {
	t.Helper()
	record, err := Encode(m)
	if err != nil {
		t.Fatal(err)
	}
	saved, err := json.Marshal(fold)
	if m, err2 := Decode(record.Value); errors.Join(err, err2, json.Unmarshal(saved, fold)) == nil {
		return fold.Apply(m)
	}
	t.Fatalf("%s did not survive: %v", record.Value, err)
	return false, nil
}

func TestFoldSkipsRepeatsAndReportsAGap(t *testing.T) {
	var fold Fold
	first, second := shiftOf("op", 0), shiftOf("op", 30)
	completed := Message{
		Type: TypeShiftCompleted, ShiftCompleted: &ShiftCompleted{Operator: "op", Sequence: 3, Shift: *second},
	}
	plan := Message{
		Type:          TypePlanPublished,
		PlanPublished: &PlanPublished{Revision: 1, Window: Window{Span: first.Span, Open: first.Span}},
	}
	for i, step := range []struct {
		message    Message
		fresh, gap bool
		roster     []roster.Shift
	}{
		{changed("op", 1, nil, first), true, false, []roster.Shift{*first}},
		{plan, true, false, []roster.Shift{*first}},
		{completed, false, true, []roster.Shift{*first}},
		{changed("op", 2, first, second), true, false, []roster.Shift{*second}},
		{changed("op", 1, nil, first), false, false, []roster.Shift{*second}},
		{plan, false, false, []roster.Shift{*second}},
		{Message{Type: "from.a.later.release"}, false, false, []roster.Shift{*second}},
		{completed, true, false, nil},
		{completed, false, false, nil},
	} {
		fresh, err := feed(t, &fold, step.message)
		var gap *GapError
		if fresh != step.fresh || errors.As(err, &gap) != step.gap ||
			!slices.EqualFunc(fold.Roster(), step.roster, roster.Shift.Equal) {
			t.Errorf("step %d: fresh %v, error %v, roster %v", i, fresh, err, fold.Roster())
		}
	}
}

func TestAnAvailabilityMayReachItsNewOperatorBeforeItLeavesTheOld(t *testing.T) {
	var fold Fold
	old, moved := shiftOf("old", 0), shiftOf("new", 0)
	for _, m := range []Message{
		changed("old", 1, nil, old), changed("new", 1, nil, moved), changed("old", 2, old, nil),
	} {
		if _, err := feed(t, &fold, m); err != nil {
			t.Fatal(err)
		}
	}
	if got := fold.Roster(); len(got) != 1 || !got[0].Equal(*moved) {
		t.Errorf("got %v", got)
	}
}

func TestAMessageIsAStructuredCloudEventUnderItsOperator(t *testing.T) {
	m := changed("a&b", 1, shiftOf("a&b", 0), nil)
	m.ID = "m1"
	m.Source = "/rosterd/default"
	m.Time = time.Date(2026, time.March, 2, 10, 0, 0, 0, time.FixedZone("", 3600))
	m.RosterChanged.Changes[0].Reason, m.RosterChanged.Changes[0].Events = roster.ReasonForced, []string{"e1"}
	const want = `{"specversion":"1.0","id":"m1","source":"/rosterd/default","type":"roster.changed",` +
		`"time":"2026-03-02T09:00:00Z","datacontenttype":"application/json",` +
		`"data":{"operator":"a&b","sequence":1,"revision":0,` +
		`"changes":[{"before":{"id":"av","operator":"a&b",` +
		`"start":"2025-02-19T21:20:00Z","end":"2025-02-20T02:20:00Z",` +
		`"breaks":[],"fixtures":[]},"after":null,"reason":"forced","events":["e1"]}]}}`
	if record, err := Encode(m); err != nil || string(record.Key) != "a&b" || string(record.Value) != want {
		t.Errorf("got %s: %s, %v", record.Key, record.Value, err)
	}
	if _, err := Decode([]byte(`{"type":"roster.changed","data":{"changes":[{}]}}`)); err == nil {
		t.Error("a change with no shift was accepted")
	}
}
