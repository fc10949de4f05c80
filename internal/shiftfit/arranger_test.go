package shiftfit

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rosterd/rosterd/roster"
)

// legalSpans tries every start and end, and spends every minute on a break that can be.
func legalSpans(r *Rules, busy []Span, b *Bounds) (found []Span) {
	for start := b.FirstStart; start <= b.LastStart; start++ {
		for end := max(start, b.FirstEnd); end <= b.LastEnd; end++ {
			h := Hours{Span: Span{start, end}, Breaks: append([]Span{}, b.Taken...)}
			from := max(start+r.BreakEarliest, b.BreaksFrom)
			for _, part := range b.Taken {
				from = max(from, part.End)
			}
			for _, next := range append(busy[:len(busy):len(busy)], Span{1000, 1000}) {
				part := Span{from, min(next.Start-r.Preparation, end, start+r.BreakLatest)}
				if part.Length() >= max(1, r.BreakPart) {
					h.Breaks = append(h.Breaks, part)
				}
				from = max(from, next.End)
			}
			if r.Legal(&h, busy) {
				found = append(found, h.Span)
			}
		}
	}
	return found
}

func drawCase(random *rand.Rand) (r Rules, busy []Span, b Bounds) {
	n := random.Int32N
	r = Rules{
		MinShift: n(25), MaxShift: 15 + n(40), BreakAfter: n(30), BreakTotal: n(12), BreakPart: n(6),
		BreakEarliest: n(15), BreakLatest: n(45), Preparation: n(3),
	}
	if n(3) == 0 {
		r.LongBreakAfter, r.LongBreakTotal = n(40), n(16)
	}
	if n(3) == 0 {
		r.MaxStretch = 5 + n(20)
	}
	for at, count := 10+n(10), n(5); count > 0; count-- {
		busy = append(busy, Span{at, at + 1 + n(8)})
		at = busy[len(busy)-1].End + 1 + n(7)
	}
	b = Bounds{FirstStart: n(15), LastStart: 10 + n(20), FirstEnd: n(30), LastEnd: 30 + n(40)}
	if n(4) == 0 {
		b.LastStart, b.BreaksFrom = b.FirstStart, b.FirstEnd
		part := Span{b.FirstStart + r.BreakEarliest, b.FirstStart + r.BreakEarliest + r.BreakPart + 1}
		if part.End <= b.FirstStart+r.BreakLatest {
			b.Taken = []Span{part}
		}
	}
	return r, busy, b
}

func TestArrangerFindsHoursWheneverThereAreAny(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var a Arranger
	broken := 0
	for range seeds(20_000) {
		r, busy, b := drawCase(random)
		legal := legalSpans(&r, busy, &b)
		want := Span{random.Int32N(30), 20 + random.Int32N(40)}
		if len(legal) > 0 && random.IntN(2) == 0 {
			want = legal[random.IntN(len(legal))]
		}
		var first, near Hours
		foundAny := a.Any(&r, busy, &b, &first)
		foundNear := a.Near(&r, busy, &b, want, &near)
		if foundAny != (len(legal) > 0) || foundNear != foundAny {
			t.Fatalf("%+v around %v within %+v: got %v and %v of %v", r, busy, b, first, near, legal)
		}
		for _, span := range legal {
			if nearer(span, near.Span, want) {
				t.Fatalf("%+v around %v within %+v: %v is nearer to %v than %v", r, busy, b, span, want, near)
			}
		}
		for _, h := range []*Hours{&first, &near} {
			if len(legal) > 0 && !b.Holds(&r, h, busy) {
				t.Fatalf("%+v around %v within %+v: %v is not legal", r, busy, b, h)
			}
		}
		if len(near.Breaks) > 1 {
			broken++
		}
	}
	if broken < int(seeds(100)) {
		t.Errorf("only %d cases needed a break in several parts", broken)
	}
}

// lastOfTheWeek sets a room up for a Saturday shift with 6 hours of work left in the week, under every kind of rule.
func lastOfTheWeek() (*Rules, func(*Room) Bounds) {
	rules := roster.DefaultRules()
	rules.MaxStretch, rules.MaxDay = 360, 600
	rules.MaxWeek, rules.WeeklyRest = 46*60, 2100
	rules.MaxConsecutiveDays = 6
	saturday := SpanOf(at(5*day, 5*day+720))
	limits := NewLimits(rules, nil, 0, saturday.Start)
	var others []Hours
	for _, n := range fiveDays() {
		others = append(others, HoursOf(&n.Shift))
	}
	away := []Span{{saturday.Start + 700, saturday.End}}
	own := RulesOf(rules)
	return &own, func(room *Room) Bounds {
		b := Bounds{FirstStart: saturday.Start, LastStart: saturday.End, LastEnd: saturday.End, Away: away}
		room.Reset(limits)
		for i := range others {
			room.Add(&others[i], 660)
		}
		room.Narrow(&b, saturday.Start)
		return b
	}
}

var saturdayBusy = []Span{SpanOf(at(5*day+60, 5*day+240)), SpanOf(at(5*day+340, 5*day+480))}

func TestArrangerAndRoomAllocateNothingOnceWarm(t *testing.T) {
	rules, narrow := lastOfTheWeek()
	var a Arranger
	var room Room
	var hours Hours
	allocations := testing.AllocsPerRun(10, func() {
		b := narrow(&room)
		if !a.Near(rules, saturdayBusy, &b, Span{}, &hours) || !b.Holds(rules, &hours, saturdayBusy) {
			t.Fatalf("%v is not legal", hours)
		}
	})
	if allocations > 0 || hours.Work() != 360 {
		t.Errorf("%v allocations, and %d minutes of work where 360 are left", allocations, hours.Work())
	}
	if _, work := room.From(hours.Start); work != 360 {
		t.Errorf("the room has %d minutes of work left, not 360", work)
	}
}

func TestLeastWorkRestsInEveryMinuteThatItCan(t *testing.T) {
	rules, narrow := lastOfTheWeek()
	rules.BreakLatest = 400
	var a Arranger
	var room Room
	var hours Hours
	b := narrow(&room)
	busy := []Span{saturdayBusy[0], {saturdayBusy[1].Start + 50, saturdayBusy[1].End}}
	periods := slices.Collect(room.Periods(busy[0].Start))
	thisWeek := SpanOf(at(0, week))
	if !slices.Contains(periods, thisWeek) {
		t.Errorf("the limited periods are %v", periods)
	}
	// The fixtures take 180 and 90 minutes, and the preparation 20.
	if !a.LeastWork(rules, busy, &b, thisWeek, &hours) || hours.Work() != 290 || !b.Holds(rules, &hours, busy) {
		t.Errorf("%v has %d minutes of work", hours, hours.Work())
	}
	a.Any(rules, busy, &b, &hours)
	if hours.Work() != 360 {
		t.Errorf("afterwards the room leaves %d minutes of work, not 360", hours.Work())
	}
}

func BenchmarkAnyUnderEveryRule(b *testing.B) {
	rules, narrow := lastOfTheWeek()
	var a Arranger
	var room Room
	var hours Hours
	for b.Loop() {
		bounds := narrow(&room)
		a.Any(rules, saturdayBusy, &bounds, &hours)
	}
}

func TestHoldsAgreesWithTheChecker(t *testing.T) {
	legal := 0
	for seed := range seeds(8000) {
		w := newWorld(seed, seed%2 == 0)
		span := w.span(tinyMinutes)
		span.End = min(span.End, w.frame.Within.End)
		breaks := slices.DeleteFunc(w.everyBreak(span, nil), func(roster.Span) bool { return w.oneIn(3) })
		if w.oneIn(4) {
			breaks = roster.Union(append(breaks, w.span(3)))
		}
		shift := w.shift(span, breaks, w.drawItems(1))
		if w.oneIn(8) {
			shift.Away = nil
		}
		var busy []Span
		for _, held := range shift.Fixtures {
			busy = append(busy, SpanOf(held.Span))
		}
		p := prepare(&w.frame)
		hours := HoursOf(&shift)
		p.room.Narrow(&p.bounds, hours.Start)
		holds := p.bounds.Holds(&p.rules, &hours, busy)
		p.release()
		if faults := w.faultsWith(shift); holds != (len(faults) == 0) {
			t.Fatalf("seed %d: Holds says %v of %+v in %+v, and the checker %v", seed, holds, shift, w.frame, faults)
		}
		if holds {
			legal++
		}
	}
	if legal < int(seeds(800)) {
		t.Errorf("only %d cases were legal", legal)
	}
}
