package shiftfit

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rosterd/rosterd/roster"
)

func spans(items []Item) []roster.Span {
	busy := make([]roster.Span, len(items))
	for i, item := range items {
		busy[i] = item.Watched()
	}
	return busy
}

// merit is how many items there are of rank 2 and of rank 1, and their worth.
func merit(items []Item) []float64 {
	m := make([]float64, 3)
	for _, item := range items {
		if item.Rank > 0 {
			m[2-item.Rank]++
		}
		m[2] += item.Worth
	}
	return m
}

// bestSubset tries every subset of the items that is legal. It relies on a subset of a legal one being legal.
func bestSubset(chosen, left []Item, legal func(chosen []Item, more Item) bool) []float64 {
	best := merit(chosen)
	for i, item := range left {
		twin := slices.ContainsFunc(chosen, func(other Item) bool { return other.ID == item.ID })
		if twin || !legal(chosen, item) {
			continue
		}
		if m := bestSubset(append(slices.Clip(chosen), item), left[i+1:], legal); slices.Compare(m, best) > 0 {
			best = m
		}
	}
	return best
}

func TestFitKeepsTheMostThatAnyShiftTheCheckerPassesHolds(t *testing.T) {
	for seed := range seeds(400) {
		w := newWorld(seed, seed%2 == 0)
		if w.oneIn(2) {
			w.frame.Hours = w.span(tinyMinutes)
		}
		items := w.drawItems(5)
		anyHours := func(chosen []Item) bool {
			found := false
			w.legalHours(chosen, func(roster.Span) bool {
				found = true
				return false
			})
			return found
		}
		fitted, ok := Fit(w.frame, items)
		if ok != anyHours(nil) {
			t.Fatalf("seed %d: Fit says %v of %+v", seed, ok, w.frame)
		}
		if !ok {
			continue
		}
		shift := w.shift(fitted.Hours, fitted.Breaks, fitted.Kept)
		shift.Away = fitted.Away
		if faults := w.faultsWith(shift); len(faults) > 0 {
			t.Fatalf("seed %d: the fitted shift breaks a rule: %v", seed, faults)
		}
		best := bestSubset(nil, items, func(chosen []Item, more Item) bool {
			return anyHours(append(slices.Clip(chosen), more))
		})
		if got := merit(fitted.Kept); !slices.Equal(got, best) {
			t.Fatalf("seed %d: kept %v, and %v is possible", seed, got, best)
		}
	}
}

func TestFitIsBestWithRanksAndAlternatives(t *testing.T) {
	for seed := range seeds(3000) {
		w := newWorld(seed, seed%2 == 0)
		var items []Item
		for range 6 + w.IntN(7) {
			item := Item{Bandwidth: roster.FullBandwidth / roster.Bandwidth(1+w.IntN(3)), Worth: float64(w.IntN(9))}
			item.Assignment = roster.Assignment{ID: fmt.Sprint(w.IntN(20)), Group: fmt.Sprint(w.IntN(3))}
			item.Span = w.frame.Within
			part := w.span(5)
			item.From, item.Until = part.Start, part.End
			item.Rank = max(0, w.IntN(10)-7)
			items = append(items, item)
		}
		legal := func(chosen []Item, more Item) bool {
			_, _, ok := Arrange(w.frame, append(spans(chosen), more.Watched()))
			return ok && Carries(chosen, more, w.frame.Rules.MaxParallelGroups)
		}
		fitted, ok := Fit(w.frame, items)
		if !ok {
			continue
		}
		got := merit(fitted.Kept)
		if best := bestSubset(nil, items, legal); !slices.Equal(got, best) {
			t.Fatalf("seed %d: kept %v, and the best is %v", seed, got, best)
		}
		allLegal := slices.Equal(bestSubset(nil, fitted.Kept, legal), got)
		if !allLegal || len(fitted.Kept)+len(fitted.Dropped) != len(items) {
			t.Fatalf("seed %d: kept %v and dropped %v", seed, fitted.Kept, fitted.Dropped)
		}
	}
}

func itemAt(id string, start, end roster.Minute, rank int, worth float64) Item {
	return Item{roster.Assignment{ID: id, Group: "a", Span: at(start, end)}, roster.FullBandwidth, rank, worth}
}

func TestRankComesBeforeWorth(t *testing.T) {
	frame := Frame{Rules: roster.DefaultRules(), Within: at(0, 600)}
	for _, test := range []struct {
		short, long int // the ranks
		worth       float64
		kept        int
	}{
		{short: 0, long: 1, worth: -5, kept: 1},
		{short: -1, long: 0, worth: 0, kept: 1},
		{short: 1, long: 1, worth: 1e6, kept: 2},
		{short: 0, long: 0, worth: 2001, kept: 1},
	} {
		fitted, _ := Fit(frame, []Item{
			itemAt("early", 0, 60, test.short, 1000), itemAt("late", 60, 120, test.short, 1000),
			itemAt("long", 0, 120, test.long, test.worth),
		})
		if len(fitted.Kept) != test.kept {
			t.Errorf("%+v: kept %v", test, fitted.Kept)
		}
	}
}

// fullShift is a legal shift of nine hours, for an operator who watches this many fixtures at once.
func fullShift(seed uint64, lanes int) (Frame, []Item) {
	random := rand.New(rand.NewPCG(seed, 2))
	frame := Frame{Rules: roster.DefaultRules(), Within: at(-60, 600), Hours: at(0, 540)}
	frame.Breaks = []roster.Span{at(250, 280)}
	var items []Item
	for tries := 0; len(items) < 50 && tries < 2000; tries++ {
		start := roster.Minute(random.IntN(500))
		end := start + 40 + roster.Minute(random.IntN(100))
		item := itemAt(fmt.Sprint(len(items)), start, end, 0, float64(1+random.IntN(100)))
		item.Bandwidth /= roster.Bandwidth(lanes)
		if HasTime(frame.Hours, frame.Breaks, frame.Rules, item.Span) && Carries(items, item, 1) {
			items = append(items, item)
		}
	}
	return frame, items
}

func halve(items []Item) {
	for i := range items {
		items[i].Bandwidth *= 2
	}
}

// bestInLanes is the most worth that fits in so many lanes, as a flow of least cost. Each lane is a path through time,
// which waits for nothing or takes an item for its worth, and may undo what an earlier lane did.
func bestInLanes(items []Item, lanes int) float64 {
	type arc struct {
		from, to, free int
		gain           float64
	}
	var times []roster.Minute
	for _, item := range items {
		times = append(times, item.Start, item.End)
	}
	slices.Sort(times)
	times = slices.Compact(times)
	var arcs []arc // each is followed by its reverse
	for i := 1; i < len(times); i++ {
		arcs = append(arcs, arc{i - 1, i, lanes, 0}, arc{i, i - 1, 0, 0})
	}
	for _, item := range items {
		from, to := slices.Index(times, item.Start), slices.Index(times, item.End)
		arcs = append(arcs, arc{from, to, 1, item.Worth}, arc{to, from, 0, -item.Worth})
	}
	var total float64
	for range lanes {
		gain := slices.Repeat([]float64{-1e18}, len(times))
		via := make([]int, len(times))
		gain[0] = 0
		for changed := true; changed; {
			changed = false
			for i, a := range arcs {
				if a.free > 0 && gain[a.from] > -1e18 && gain[a.from]+a.gain > gain[a.to] {
					gain[a.to], via[a.to] = gain[a.from]+a.gain, i
					changed = true
				}
			}
		}
		for node := len(times) - 1; node > 0; node = arcs[via[node]].from {
			arcs[via[node]].free--
			arcs[via[node]^1].free++
		}
		total += gain[len(times)-1]
	}
	return total
}

func TestFitIsExactWhenParallelHalves(t *testing.T) {
	for seed := range seeds(48) {
		lanes := []int{12, 10, 8}[seed%3]
		frame, items := fullShift(seed, lanes)
		halve(items)
		fitted, _ := Fit(frame, items)
		if got, best := merit(fitted.Kept)[2], bestInLanes(items, lanes/2); got != best {
			t.Errorf("seed %d: kept %v of %d items, and the best is %v", seed, got, len(items), best)
		}
	}
}

// Here the break must move as well. It is in one part, so the best is that of the best place for it.
func TestFitIsExactWhenParallelHalvesAndTheBreakMoves(t *testing.T) {
	for seed := range seeds(8) {
		frame, items := fullShift(seed, 12)
		halve(items)
		frame.Within = frame.Hours
		frame.Rules.MinShift, frame.Rules.BreakPart = 540, 30
		items = append(items, itemAt("pinned", 240, 300, 1, 0))
		var best float64
		for start := roster.Minute(120); start <= 330; start++ {
			if pause := at(start, start+50); !pause.Overlaps(at(240, 300)) {
				left := slices.DeleteFunc(slices.Clone(items), func(item Item) bool {
					return item.Overlaps(pause) || item.Overlaps(at(240, 300))
				})
				best = max(best, bestInLanes(left, 6))
			}
		}
		fitted, _ := Fit(frame, items)
		if got := merit(fitted.Kept); got[1] != 1 || got[2] != best {
			t.Errorf("seed %d: kept %v, and the best is the pin and %v", seed, got, best)
		}
	}
}

func TestFitGivesALegalShiftPastItsLimits(t *testing.T) {
	if testing.Short() {
		t.Skip("it spends all the effort that Fit may")
	}
	random := rand.New(rand.NewPCG(1, 3))
	frame := Frame{Rules: roster.DefaultRules(), Within: at(0, 700)}
	var items []Item
	for i := range 400 {
		start := roster.Minute(random.IntN(560))
		item := itemAt(fmt.Sprint(i), start, start+40+roster.Minute(random.IntN(100)), 0, float64(1+random.IntN(100)))
		item.Bandwidth /= 12
		items = append(items, item)
	}
	fitted, _ := Fit(frame, items)
	for i, item := range fitted.Kept {
		if !Carries(fitted.Kept[:i], item, 1) || !HasTime(fitted.Hours, fitted.Breaks, frame.Rules, item.Span) {
			t.Fatalf("%v does not fit", item)
		}
	}
	if len(fitted.Kept) < 40 {
		t.Errorf("only %d items are kept in 12 lanes of 9 hours", len(fitted.Kept))
	}
}

func BenchmarkFit(b *testing.B) {
	for _, lanes := range []int{2, 4, 12} {
		frame, items := fullShift(1, lanes)
		inBreak, clashing := itemAt("new", 240, 300, 1, 50), itemAt("new", 60, 150, 1, 50)
		inBreak.Bandwidth, clashing.Bandwidth = items[0].Bandwidth, items[0].Bandwidth
		halved := slices.Clone(items)
		halve(halved)
		for _, test := range []struct {
			name  string
			items []Item
		}{
			{"all fit", items},
			{"one clashes", append(slices.Clip(items), clashing)},
			{"one takes the break", append(slices.Clip(items), inBreak)},
			{"parallel halves", halved},
			{"both", append(slices.Clip(halved), inBreak)},
		} {
			b.Run(fmt.Sprintf("%d items/%s", len(items), test.name), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					Fit(frame, test.items)
				}
			})
		}
	}
}
