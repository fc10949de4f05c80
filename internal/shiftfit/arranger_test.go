package shiftfit

import (
	"math/rand/v2"
	"testing"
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
				if part := (Span{from, min(next.Start-r.Preparation, end, start+r.BreakLatest)}); part.Length() >= max(1, r.BreakPart) {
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
	for at, count := 10+n(10), n(5); count > 0; count-- {
		busy = append(busy, Span{at, at + 1 + n(8)})
		at = busy[len(busy)-1].End + 1 + n(7)
	}
	b = Bounds{FirstStart: n(15), LastStart: 10 + n(20), FirstEnd: n(30), LastEnd: 30 + n(40)}
	if n(4) == 0 {
		b.LastStart, b.BreaksFrom = b.FirstStart, b.FirstEnd
		if part := (Span{b.FirstStart + r.BreakEarliest, b.FirstStart + r.BreakEarliest + r.BreakPart + 1}); part.End <= b.FirstStart+r.BreakLatest {
			b.Taken = []Span{part}
		}
	}
	return r, busy, b
}

func TestArrangerFindsHoursWheneverThereAreAny(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var a Arranger
	broken := 0
	for range 20_000 {
		r, busy, b := drawCase(random)
		legal := legalSpans(&r, busy, &b)
		want := Span{random.Int32N(30), 20 + random.Int32N(40)}
		if len(legal) > 0 && random.IntN(2) == 0 {
			want = legal[random.IntN(len(legal))]
		}
		var first, near Hours
		if a.Any(&r, busy, &b, &first) != (len(legal) > 0) || a.Near(&r, busy, &b, want, &near) != (len(legal) > 0) {
			t.Fatalf("%+v around %v within %+v: got %v and %v, and the legal spans are %v", r, busy, b, first, near, legal)
		}
		for _, span := range legal {
			if span == want && near.Span != want {
				t.Fatalf("%+v around %v within %+v: %v is legal, and got %v", r, busy, b, want, near)
			}
		}
		for _, h := range []*Hours{&first, &near} {
			if len(legal) > 0 && (!b.Allow(h.Span) || !r.Legal(h, busy)) {
				t.Fatalf("%+v around %v within %+v: %v is not legal", r, busy, b, h)
			}
		}
		if len(near.Breaks) > 1 {
			broken++
		}
	}
	if broken < 100 {
		t.Errorf("only %d cases needed a break in several parts", broken)
	}
}
