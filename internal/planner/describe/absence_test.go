package describe

import (
	"testing"

	"github.com/rosterd/rosterd/roster"
)

func TestOnlyASickCallIsCalledOffSick(t *testing.T) {
	const hour, call = 60, sickCallPrefix + "1"
	facts := roster.NewProblem(roster.Availability{ID: "a", Operator: "op", Span: roster.Span{End: 48 * hour}})
	for _, c := range []struct {
		id, reason string
		end        roster.Minute
		want       string
	}{
		{call, "", 24 * hour, OffSick},
		{call, "flu", 36 * hour, OffSick},
		{call, "train", 16 * hour, Away},
		{"imported", "Sick leave", 24 * hour, OffSick},
		{"imported", "skills course", 24 * hour, Absent},
		{"imported", "holiday, not sick", 24 * hour, Absent},
	} {
		a := roster.Absence{ID: c.id, Operator: "op", Span: roster.Span{Start: 14 * hour, End: c.end}, Reason: c.reason}
		if got := Absence(facts, a); got != c.want {
			t.Errorf("%+v is %q, want %q", a, got, c.want)
		}
	}
}

func TestAReasonSpeaksOfNames(t *testing.T) {
	words := Words{Problem: roster.NewProblem(
		roster.Operator{ID: "1", Name: "Anna"}, roster.Fixture{ID: "1", Name: "Final"},
		roster.Fixture{ID: `a "b"`, Name: "the operator"},
	)}
	for reason, want := range map[string]string{
		`beside their pins on "1", "a \"b\"", the operator has no bandwidth left for it`: "beside their pins on " +
			"Final, the operator, Anna already has too much to watch at that time",
		`operator "1" has "1"`:                   "Anna has Final",
		`nobody has a skill in "1"`:              "nobody has a skill in 1",
		`the operator waits for the ruleset "1"`: `Anna waits for the ruleset "1"`,
	} {
		if got := words.Reason(roster.Unmet{Operator: "1", Reason: reason}); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
