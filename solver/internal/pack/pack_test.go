package pack

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rosterd/rosterd/internal/shiftfit"
)

func drawShift(random *rand.Rand) (Frame, []Offer) {
	n := random.Int32N
	rules := &shiftfit.Rules{
		MaxShift: 60, BreakAfter: n(70), BreakTotal: n(8), BreakEarliest: n(20), BreakLatest: 20 + n(40),
		Preparation: n(4),
	}
	rules.BreakPart = rules.BreakTotal // so that the break is in one part
	frame := Frame{Span: shiftfit.Span{End: 60}, Rules: rules, MaxGroups: 1 + random.IntN(2)}
	var offers []Offer
	for start := n(10); start < 55 && len(offers) < 7; start += n(12) {
		o := Offer{
			Span: shiftfit.Span{Start: start, End: min(60, start+3+n(20))}, Lanes: uint8(1 + n(4)), Group: uint8(n(3)),
		}
		o.Values = []int64{int64(10 + n(90))}
		if o.Lanes > 1 && n(2) == 0 {
			o.Values = append(o.Values, o.Values[0]+1+random.Int64N(o.Values[0]))
		}
		offers = append(offers, o)
	}
	return frame, offers
}

// worth checks a choice minute by minute. It is -1 for one that is not legal.
func worth(frame Frame, offers []Offer, counts []int32) (value int64) {
	var busy []shiftfit.Span
	for minute := range frame.End {
		load := 0
		groups := [3]int{}
		count := 0
		for i, o := range offers {
			if counts[i] > 0 && o.Start <= minute && minute < o.End {
				load += int(counts[i]) * 12 / int(o.Lanes)
				count, groups[o.Group] = count+1-groups[o.Group], 1
			}
		}
		if load > 12 || count > frame.MaxGroups {
			return -1
		} else if load > 0 {
			busy = append(busy, shiftfit.Span{Start: minute, End: minute + 1})
		}
	}
	if !new(shiftfit.Arranger).Any(frame.Rules, busy, &shiftfit.Bounds{LastEnd: frame.End}, new(shiftfit.Hours)) {
		return -1
	}
	for i, count := range counts {
		if count > 0 {
			value += offers[i].Values[count-1]
		}
	}
	return value
}

func optimum(frame Frame, offers []Offer, counts []int32) (best int64) {
	if len(counts) == len(offers) {
		return worth(frame, offers, counts)
	}
	for count := range int32(len(offers[len(counts)].Values) + 1) {
		best = max(best, optimum(frame, offers, append(counts, count)))
	}
	return best
}

func TestAWideBeamIsExactAndANarrowOneIsClose(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	wide, narrow := Packer{Width: 1000, Margin: math.MaxInt32}, Packer{Width: 6, Margin: 60}
	var most, reached int64
	for range 300 {
		frame, offers := drawShift(random)
		best := optimum(frame, offers, nil)
		for _, p := range []*Packer{&wide, &narrow} {
			picks, value := p.Pack(frame, offers)
			counts := make([]int32, len(offers))
			for _, pick := range picks {
				counts[pick.Offer] += pick.Count
			}
			if checked := worth(frame, offers, counts); checked != value || p == &wide && value != best {
				t.Fatalf("width %d, %+v %+v: picks %v claim %d, are worth %d, and the optimum is %d", p.Width,
					*frame.Rules, offers, picks, value, checked, best)
			}
			if p == &narrow {
				most, reached = most+best, reached+value
			}
		}
	}
	if 100*reached < 97*most {
		t.Errorf("the narrow beam reached %d of %d", reached, most)
	}
}

func TestAShiftEndsLateOnlyWhereThatPays(t *testing.T) {
	offers := []Offer{
		{Span: shiftfit.Span{End: 20}, Values: []int64{50}, Lanes: 1},
		{Span: shiftfit.Span{Start: 20, End: 40}, Values: []int64{30}, Lanes: 1},
	}
	frame := Frame{Span: shiftfit.Span{End: 60}, Rules: &shiftfit.Rules{MaxShift: 60, BreakAfter: 60}, MaxGroups: 1}
	for from, want := range map[int32]int64{40: 80, 39: 70, 30: 70, 29: 50, 20: 50, 19: 40} {
		frame.Late = Lateness{From: from, Step: 10, Costs: []int64{10, 45}}
		packer := Packer{Width: 8, Margin: 100}
		if _, got := packer.Pack(frame, offers); got != want {
			t.Errorf("with a cost from minute %d, the value is %d, not %d", from, got, want)
		}
	}
}
