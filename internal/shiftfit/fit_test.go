package shiftfit

import (
	"flag"
	"fmt"
	"os"
	"testing"

	"pgregory.net/rapid"

	"github.com/rosterd/rosterd/roster"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "400")
	os.Exit(m.Run())
}

const origin roster.Minute = 29_000_000

// A tiny world has so few minutes that every shift and every set of break minutes can be tried.

func drawTiny(t *rapid.T) (*roster.Problem, Frame, []Item) {
	minutes := func(name string, most int) roster.Minutes {
		return roster.Minutes(rapid.IntRange(0, most).Draw(t, name))
	}
	rules := roster.Rules{
		MinShift: minutes("α", 6), MaxShift: 5 + minutes("ω", 6), BreakAfter: minutes("χ", 8), BreakTotal: minutes("γ", 4),
		BreakPart: minutes("β", 3), BreakEarliest: minutes("ν", 3), BreakLatest: 3 + minutes("λ", 8), Preparation: minutes("ρ", 2),
		MaxParallelGroups: rapid.IntRange(1, 2).Draw(t, "k"),
	}
	within := roster.Span{Start: origin, End: origin + tinyMinutes}
	skill := roster.Skill{Parallel: 2}
	p := roster.NewProblem(roster.Ruleset{ID: "default", Rules: rules},
		roster.Operator{ID: "op", Skills: map[string]roster.Skill{"a": skill, "b": skill}},
		roster.Availability{ID: "av", Operator: "op", Span: within})
	var items []Item
	for i := range rapid.IntRange(0, 5).Draw(t, "fixtures") {
		start := origin.Add(minutes("start", tinyMinutes-2))
		f := roster.Fixture{ID: fmt.Sprint(i), Group: rapid.SampledFrom([]string{"a", "b"}).Draw(t, "group"),
			Span: roster.Span{Start: start, End: start.Add(1 + minutes("length", 1))}, Priority: rapid.IntRange(1, 9).Draw(t, "priority"),
			Parallel: rapid.IntRange(1, 2).Draw(t, "parallel")}
		p.Put(f)
		items = append(items, NewItem(f, skill, roster.DefaultWeights()))
	}
	return p, Frame{Rules: rules, Within: within}, items
}

func shiftOf(hours roster.Span, breaks []roster.Span, items []Item) []roster.Shift {
	shift := roster.Shift{ID: "av", Operator: "op", Span: hours, Breaks: breaks}
	for _, item := range items {
		shift.Fixtures = append(shift.Fixtures, item.Assignment)
	}
	return []roster.Shift{shift}
}

// anyLegalShift asks the checker about all hours, each with as much break as could be taken in them.
func anyLegalShift(p *roster.Problem, rules roster.Rules, items []Item) bool {
	for start := origin; start < origin+tinyMinutes; start++ {
		for end := start + 1; end <= origin+tinyMinutes; end++ {
			var breaks []roster.Span
			for at := start.Add(rules.BreakEarliest); at < end; at++ {
				part := roster.Span{Start: at, End: at}
				for part.End < min(end, start.Add(rules.BreakLatest)) && idle(items, roster.Span{Start: at, End: part.End.Add(1 + rules.Preparation)}) {
					part.End++
				}
				if part.Length() >= max(1, rules.BreakPart) {
					breaks, at = append(breaks, part), part.End
				}
			}
			if len(p.Check(shiftOf(roster.Span{Start: start, End: end}, breaks, items))) == 0 {
				return true
			}
		}
	}
	return false
}

func idle(items []Item, span roster.Span) bool {
	for _, item := range items {
		if item.Overlaps(span) {
			return false
		}
	}
	return true
}

func TestFitKeepsTheMostWorthThatAnyLegalShiftHolds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p, frame, items := drawTiny(t)
		if rapid.Bool().Draw(t, "published") {
			frame.Hours = roster.Span{Start: origin + 2, End: origin + 9}
			frame.Breaks = []roster.Span{{Start: origin + 4, End: origin + 6}}
		}
		best := -1.0
		for subset := range 1 << len(items) {
			var chosen []Item
			var worth float64
			for i, item := range items {
				if subset>>i&1 == 1 {
					chosen, worth = append(chosen, item), worth+item.Worth
				}
			}
			if worth > best && anyLegalShift(p, frame.Rules, chosen) {
				best = worth
			}
		}
		fitted, ok := Fit(frame, items)
		if ok != (best >= 0) {
			t.Fatalf("Fit says %v, and the best worth is %v", ok, best)
		}
		if !ok {
			return
		}
		shifts := shiftOf(fitted.Hours, fitted.Breaks, fitted.Kept)
		if broken := p.Check(shifts); len(broken) > 0 {
			t.Fatalf("the fitted shift breaks a rule: %v", broken)
		}
		if got := p.Score(shifts, roster.DefaultWeights()).Objective; got != best {
			t.Fatalf("kept %v, and %v is possible", got, best)
		}
	})
}

func TestOneRankedItemOutweighsAllTheRest(t *testing.T) {
	item := func(id string, start, end roster.Minute, rank int, worth float64) Item {
		return Item{roster.Assignment{ID: id, Group: "a", Span: roster.Span{Start: origin + start, End: origin + end}}, roster.FullBandwidth, rank, worth}
	}
	frame := Frame{Rules: roster.DefaultRules(), Within: roster.Span{Start: origin, End: origin + 600}}
	fitted, _ := Fit(frame, []Item{item("early", 0, 60, 0, 1000), item("late", 60, 120, 0, 1000), item("pinned", 0, 120, 1, -5)})
	if len(fitted.Kept) != 1 || fitted.Kept[0].ID != "pinned" || len(fitted.Dropped) != 2 {
		t.Errorf("kept %v and dropped %v", fitted.Kept, fitted.Dropped)
	}
}
