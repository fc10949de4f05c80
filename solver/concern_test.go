package solver

import (
	"testing"

	"github.com/rosterd/rosterd/roster"
)

func TestOnlyWhatFollowsFromTheNewsChanges(t *testing.T) {
	tennis := func(id string, priority int) roster.Fixture {
		f := fixtureAt(id, 0, 100, priority)
		f.Group = "tennis"
		return f
	}
	key := func(kind roster.Kind, id string) map[roster.Key]bool {
		return map[roster.Key]bool{{Kind: kind, ID: id}: true}
	}
	// The final gains for first alone, who leaves the semi to second. Apart from that, third could gain.
	unchanged := []string{"first: semi", "second: friendly", "third: qualifier"}
	chain := []string{"first: final", "second: semi", "third: qualifier"}
	apart := []string{"first: semi", "second: friendly", "third: slam"}
	for _, c := range []struct {
		name      string
		concerns  map[roster.Key]bool
		changed   string
		mandatory bool
		want      []string
	}{
		{name: "no list", want: []string{"first: final", "second: semi", "third: slam"}},
		{name: "an empty list", concerns: map[roster.Key]bool{}, want: unchanged},
		{name: "a fixture that is taken", concerns: key(roster.KindFixture, "final"), want: chain},
		{name: "a fixture that is dropped", concerns: key(roster.KindFixture, "friendly"), want: chain},
		{name: "an operator", concerns: key(roster.KindOperator, "third"), want: apart},
		{name: "a shift that changes anyway", concerns: map[roster.Key]bool{}, changed: "third", want: apart},
		{name: "a mandatory fixture", concerns: map[roster.Key]bool{}, mandatory: true, want: apart},
	} {
		t.Run(c.name, func(t *testing.T) {
			slam := tennis("slam", 100)
			slam.Mandatory = c.mandatory
			p := roster.NewProblem(fixtureAt("final", 0, 100, 300), fixtureAt("semi", 0, 100, 200),
				fixtureAt("friendly", 0, 100, 10), tennis("qualifier", 10), slam)
			p.Put(roster.Exclusion{ID: "x", Fixture: "final", Operator: "second"})
			staff(p, "first", 0, 1, at(0, 300), "soccer")
			staff(p, "second", 0, 1, at(0, 300), "soccer")
			staff(p, "third", 0, 1, at(0, 300), "tennis")
			req := published(p, shiftOf("first", at(0, 240), "semi"), shiftOf("second", at(0, 240), "friendly"),
				shiftOf("third", at(0, 240), "qualifier"))
			req.Concerns = c.concerns
			req.Stability.Changed = map[string]bool{c.changed: true}
			expectHeld(t, solve(t, req, Options{Iterations: 2000}), c.want...)
		})
	}
}
