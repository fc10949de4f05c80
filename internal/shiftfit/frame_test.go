package shiftfit

import (
	"slices"
	"testing"

	"github.com/rosterd/rosterd/roster"
)

func seeds(full uint64) uint64 {
	if testing.Short() {
		return full / 8
	}
	return full
}

// drawArrangement is a world with hours to stay near, and fixtures that one operator can carry.
func drawArrangement(seed uint64) (*world, []Item) {
	w := newWorld(seed, seed%3 > 0)
	if w.oneIn(4) {
		w.begin()
	}
	if w.oneIn(4) {
		w.frame.MaxAway = 1 + w.upTo(2)
	}
	w.frame.Hours = w.span(tinyMinutes)
	for range w.IntN(3) {
		if part := w.span(3); part.Start >= w.frame.BreaksFrom {
			w.frame.Breaks = append(w.frame.Breaks, part)
		}
	}
	var items []Item
	for _, item := range w.drawItems(3) {
		if w.frame.Within.Covers(item.Span) && Carries(items, item, w.frame.Rules.MaxParallelGroups) {
			items = append(items, item)
		}
	}
	return w, items
}

func TestArrangeFindsTheNearestHoursThatTheCheckerPasses(t *testing.T) {
	found := 0
	for seed := range seeds(4000) {
		w, items := drawArrangement(seed)
		hours, breaks, ok := Arrange(w.frame, spans(items))
		shift := w.shift(hours, breaks, items)
		if ok {
			found++
			if faults := w.faultsWith(shift); len(faults) > 0 {
				t.Fatalf("seed %d: %+v gave %+v, which breaks %v", seed, w.frame, shift, faults)
			}
			if away := w.frame.AwayIn(hours); !slices.Equal(away, shift.Away) {
				t.Fatalf("seed %d: the time away is %v, and should be %v", seed, away, shift.Away)
			}
		}
		limitsWork := w.frame.Rules.MaxDay > 0 || w.frame.Rules.MaxWeek > 0
		listed := false
		w.legalHours(items, func(legal roster.Span) bool {
			listed = listed || legal == hours
			if ok && !nearer(SpanOf(legal), SpanOf(hours), SpanOf(w.frame.Hours)) {
				return true
			}
			// Nearer hours may be passed over only where a longer break is what keeps them within a limit on work.
			if !ok || !limitsWork || len(w.faultsWith(w.shift(legal, w.taken(), items))) == 0 {
				t.Fatalf("seed %d: %+v around %v gave %v (%v), and %v is legal", seed, w.frame, items, hours, ok, legal)
			}
			return true
		})
		if listed != ok {
			t.Fatalf("seed %d: %+v gave %v, which the frame does not allow", seed, w.frame, hours)
		}
	}
	if found < int(seeds(4000))/3 {
		t.Errorf("only %d cases had any hours", found)
	}
}

func TestArrangeLeavesALegalShiftAsItIs(t *testing.T) {
	for seed := range seeds(8000) {
		w, items := drawArrangement(seed)
		hours, breaks, ok := Arrange(w.frame, spans(items))
		if !ok {
			continue
		}
		w.frame.Hours, w.frame.Breaks = hours, breaks
		again, breaksAgain, _ := Arrange(w.frame, spans(items[:len(items)/2]))
		if again != hours || !slices.Equal(breaksAgain, breaks) {
			t.Fatalf("seed %d: %v with %v became %v with %v", seed, hours, breaks, again, breaksAgain)
		}
	}
}

func TestBreachesNameTheRulesThatTheCheckerFindsBroken(t *testing.T) {
	seen := map[roster.Rule]int{}
	for seed := range seeds(8000) {
		w := newWorld(seed, true)
		hours := w.span(int(w.frame.Rules.MaxShift))
		shift := w.shift(hours, w.everyBreak(hours, nil), nil)
		if slices.ContainsFunc(w.others, func(other roster.Shift) bool { return other.Overlaps(hours) }) {
			continue
		}
		var got, want []roster.Rule
		for _, breach := range w.frame.Breaches(shift) {
			got = append(got, breach.Rule)
			seen[breach.Rule]++
		}
		for _, fault := range w.faultsWith(shift) {
			if across(fault.Rule) {
				want = append(want, fault.Rule)
			}
		}
		slices.Sort(got)
		slices.Sort(want)
		if !slices.Equal(slices.Compact(got), slices.Compact(want)) {
			t.Fatalf("seed %d: %+v in %+v breaks %v, not %v", seed, shift, w.frame, want, got)
		}
	}
	for _, rule := range []roster.Rule{
		roster.RuleRest, roster.RuleDay, roster.RuleWeek, roster.RuleWeeklyRest, roster.RuleDaysInARow,
	} {
		if seen[rule] < 5 {
			t.Errorf("only %d cases broke the rule %q", seen[rule], rule)
		}
	}
}

var monday = roster.Floor(mondays[0])

// at is a span in minutes from the start of a Monday.
func at(start, end roster.Minute) roster.Span {
	return roster.Span{Start: monday + start, End: monday + end}
}

// fiveDays are shifts from Monday to Friday, of 8 hours of work each.
func fiveDays() []Neighbour {
	var others []Neighbour
	for d := range roster.Minute(5) {
		shift := roster.Shift{ID: "day", Span: at(d*day, d*day+510), Breaks: []roster.Span{at(d*day+240, d*day+270)}}
		others = append(others, Neighbour{shift, 660})
	}
	return others
}

func TestArrange(t *testing.T) {
	const saturday = 5 * day
	tests := []struct {
		name   string
		change func(*Frame)
		busy   []roster.Span
		hours  roster.Span
		breaks []roster.Span
	}{
		{
			name:   "a break that a fixture displaces stays near",
			busy:   []roster.Span{at(200, 250)},
			hours:  at(0, 480),
			breaks: []roster.Span{at(250, 280)},
		},
		{
			name:   "the part that still serves stays",
			change: func(f *Frame) { f.Breaks = []roster.Span{at(150, 165), at(300, 315)} },
			busy:   []roster.Span{at(250, 310)},
			hours:  at(0, 480),
			breaks: []roster.Span{at(150, 165), at(310, 325)},
		},
		{
			name:   "a longer shift has the long break",
			change: func(f *Frame) { f.Rules.LongBreakAfter, f.Rules.LongBreakTotal = 450, 45 },
			hours:  at(0, 480),
			breaks: []roster.Span{at(240, 285)},
		},
		{
			name:   "a stretch moves the break where that saves a second one",
			change: func(f *Frame) { f.Rules.MaxStretch, f.Breaks = 300, []roster.Span{at(120, 150)} },
			hours:  at(0, 480),
			breaks: []roster.Span{at(150, 180)},
		},
		{
			name: "a stretch needs a break in a shift that owes none",
			change: func(f *Frame) {
				f.Rules.MaxStretch = 200
				f.Hours, f.Breaks = at(0, 300), nil
			},
			hours:  at(0, 300),
			breaks: []roster.Span{at(150, 165)},
		},
		{
			name: "a stretch that is already too long runs on",
			change: func(f *Frame) {
				f.Rules.MaxStretch = 220
				f.LatestStart, f.BreaksFrom = monday, monday+230
			},
			busy:   []roster.Span{at(200, 250)},
			hours:  at(0, 480),
			breaks: []roster.Span{at(250, 280)},
		},
		{
			name:   "time away stands for the break, and needs no preparation",
			change: func(f *Frame) { f.Away = []roster.Span{at(230, 280)} },
			busy:   []roster.Span{at(280, 400)},
			hours:  at(0, 480),
		},
		{
			name:   "a shift starts after time away",
			change: func(f *Frame) { f.Away = []roster.Span{at(-60, 30)} },
			hours:  at(30, 480),
			breaks: []roster.Span{at(240, 270)},
		},
		{
			name:   "a fixed start may lie in time away",
			change: func(f *Frame) { f.Away, f.LatestStart = []roster.Span{at(-60, 30)}, monday },
			hours:  at(0, 480),
			breaks: []roster.Span{at(240, 270)},
		},
		{
			name: "the week's limit shortens a shift before it lengthens a break",
			change: func(f *Frame) {
				f.Rules.MaxWeek, f.Others = 45*60, fiveDays()
				f.Within = at(saturday, saturday+600)
				f.Hours, f.Breaks = at(saturday, saturday+480), nil
			},
			busy:   []roster.Span{at(saturday, saturday+100)},
			hours:  at(saturday, saturday+300),
			breaks: nil,
		},
		{
			name: "a longer break is the last way to keep the week's limit",
			change: func(f *Frame) {
				f.Rules.MaxWeek, f.Others = 45*60, fiveDays()
				f.Within = at(saturday, saturday+600)
				f.Hours, f.Breaks = roster.Span{}, nil
			},
			busy:   []roster.Span{at(saturday, saturday+120), at(saturday+300, saturday+400)},
			hours:  at(saturday, saturday+400),
			breaks: []roster.Span{at(saturday+180, saturday+280)},
		},
		{
			name: "a shift under way is not cut for the week's sake",
			change: func(f *Frame) {
				f.Rules.MaxWeek, f.Others = 41*60, fiveDays()
				f.Within = at(saturday, saturday+600)
				f.LatestStart, f.Now = monday+saturday, monday+saturday+10
				f.Hours, f.Breaks = at(saturday, saturday+300), nil
			},
			hours: at(saturday, saturday+300),
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			frame := Frame{Rules: roster.DefaultRules(), Within: at(0, 600), Hours: at(0, 480)}
			frame.Breaks = []roster.Span{at(240, 270)}
			if test.change != nil {
				test.change(&frame)
			}
			hours, breaks, _ := Arrange(frame, test.busy)
			if hours != test.hours || !slices.Equal(breaks, test.breaks) {
				t.Errorf("got %v with %v, want %v with %v", hours, breaks, test.hours, test.breaks)
			}
		})
	}
}

func TestBreachInWords(t *testing.T) {
	const saturday = 5 * day
	tests := []struct {
		rules roster.Rules
		hours roster.Span
		words string
	}{
		{roster.Rules{MaxWeek: 2880}, at(saturday, saturday+540), "would be at 49 h of 48 this week"},
		{roster.Rules{MaxWeek: 2880}, at(saturday, saturday+490), "would be at 48 h 10 min of 48 h this week"},
		{roster.Rules{MaxDay: 600}, at(saturday-180, saturday+60), "would be at 11 h of 10 in 24 hours"},
		{roster.Rules{MaxConsecutiveDays: 5}, at(saturday, saturday+240), "would work 6 days in a row, and may work 5"},
		{roster.Rules{Rest: 660}, at(saturday-330, saturday), "would have 10 h of rest, and needs 11 h"},
		{
			roster.Rules{WeeklyRest: 2880}, at(saturday, saturday+240),
			"would go 124 h of at most 120 without a weekly rest",
		},
	}
	for _, test := range tests {
		test.rules.MaxShift = 540
		breaches := Frame{Rules: test.rules, Others: fiveDays()}.Breaches(roster.Shift{Span: test.hours})
		if len(breaches) != 1 || breaches[0].String() != test.words {
			t.Errorf("got %v, want %q", breaches, test.words)
		} else if (breaches[0].Other == "day") != (breaches[0].Rule == roster.RuleRest) {
			t.Errorf("%q names the shift %q", test.words, breaches[0].Other)
		}
	}
}
