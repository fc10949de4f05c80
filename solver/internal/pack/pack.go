// Package pack chooses all of one shift's fixtures at once, by a beam search through time.
//
// It knows the rules on breaks only roughly, as one break of the length that is owed. Whoever uses its choice must put
// it to the exact test, so a miss costs quality, not legality.
package pack

import (
	"math"

	"github.com/rosterd/rosterd/internal/shiftfit"
)

// Offer is a stack of like fixtures, of which a shift may take the best few.
type Offer struct {
	shiftfit.Span
	// Values holds the value of the best one, the best two, and so on. It is not empty, and no longer than Lanes.
	Values []int64
	// Lanes is how many can be watched at once.
	Lanes uint8
	// Group is below 16. Groups that share a number are taken for one.
	Group uint8
}

// Frame is a shift whose start is settled. Its offers lie between From and its end, in order of start.
type Frame struct {
	shiftfit.Span
	From int32
	// Rested says that it has had its break before From.
	Rested    bool
	Rules     *shiftfit.Rules
	MaxGroups int
	// MinuteCost is taken off the value for each minute of work from From on. It is not below 0.
	MinuteCost int64
	Late       Lateness
}

// Lateness is what it costs a shift to end late. The zero Lateness is free.
type Lateness struct {
	// Costs[0] is due for an end up to Step minutes after From, and so on. The last is due for any later end.
	From, Step int32
	Costs      []int64
}

func (l *Lateness) costAt(end int32) int64 {
	if len(l.Costs) == 0 || end <= l.From {
		return 0
	}
	return l.Costs[min(len(l.Costs)-1, int((end-l.From-1)/l.Step))]
}

// Pick says how many fixtures to take from one offer.
type Pick struct{ Offer, Count int32 }

// Packer holds scratch memory, so it allocates nothing once warm.
type Packer struct {
	// Width is how many partial shifts the beam keeps, and Margin how far behind the best one they may be.
	Width  int
	Margin int64
	// Slack, where above 0, passes over each offer that is thought to lose more than this.
	Slack int64
	// GroupCost is taken off the value for each group that the shift has.
	GroupCost int64

	frame  Frame
	offers []Offer
	// The break lasts pause minutes and lies in window. A shift with none must end by unbrokenUntil.
	pause, unbrokenUntil int32
	window               shiftfit.Span
	links                []link
	// ahead and aheadOfBreak estimate what an idle operator could still gain from each offer on.
	ahead, aheadOfBreak []int64
	// resumed is the best way to be back from the break in time for each offer.
	resumed []ending
	best    ending
	trail   []step
	beam
	picks []Pick
}

// link says what can follow an offer.
type link struct {
	next int32 // the first offer that starts after it ends
	// resume is the first offer that starts after it and a break, or tooLate for a break.
	resume int32
	// density is the value of giving all one's attention to fixtures like these.
	density int64
}

// step is a pick, and the step before it. Step 0 is the empty shift.
type step struct {
	Pick
	previous int32
}

// ending is a shift in which nothing is running.
type ending struct {
	value  int64
	step   int32
	groups uint16
}

// fillerShare is what the lanes that a short stack leaves are likely to earn, in percent of its own.
const fillerShare = 90

const tooLate = math.MaxInt32

var unreached = ending{value: -1}

// Pack returns a good choice with at most one break, last pick first, and its value. The picks last until the next
// call.
func (p *Packer) Pack(frame Frame, offers []Offer) ([]Pick, int64) {
	p.frame = frame
	p.offers = offers
	p.best = ending{}
	p.trail = append(p.trail[:0], step{})
	p.planBreak()
	p.estimate()
	if frame.End > p.unbrokenUntil && !frame.Rested {
		if resume := p.resumeAfter(frame.From); resume != tooLate {
			p.resumed[resume] = ending{}
		}
		p.search(p.aheadOfBreak, true)
	} else {
		p.resumed[0] = ending{}
	}
	p.search(p.ahead, false)
	p.picks = p.picks[:0]
	for at := p.best.step; at != 0; at = p.trail[at].previous {
		p.picks = append(p.picks, p.trail[at].Pick)
	}
	return p.picks, p.best.value
}

// firstFrom is the first offer that starts at or after an instant. It is a binary search with signs for branches.
func (p *Packer) firstFrom(instant int32) int32 {
	base, n := 0, len(p.offers)
	if n == 0 {
		return 0
	}
	for n > 1 {
		half := n / 2
		base += half & int((p.offers[base+half-1].Start-instant)>>31)
		n -= half
	}
	return int32(base) - (p.offers[base].Start-instant)>>31
}

// Longest is the longest shift that one break is enough for.
func Longest(rules *shiftfit.Rules) int32 {
	if rules.MaxStretch == 0 {
		return rules.MaxShift
	}
	backBy := min(rules.BreakLatest, rules.MaxStretch+pauseFor(rules, rules.MaxShift))
	return min(rules.MaxShift, backBy+rules.MaxStretch)
}

func pauseFor(rules *shiftfit.Rules, length int32) int32 {
	return max(rules.BreakOwed(length), rules.BreakPart, 1)
}

// planBreak works out the one break that the whole frame would need, and how long a shift can go without it.
func (p *Packer) planBreak() {
	frame, rules := &p.frame, p.frame.Rules
	p.pause = pauseFor(rules, frame.Length())
	p.window.Start = frame.Start + rules.BreakEarliest
	p.window.End = min(frame.Start+rules.BreakLatest, frame.End)
	p.unbrokenUntil = frame.End
	for _, length := range [...]int32{rules.BreakAfter, rules.LongBreakAfter} {
		if rules.BreakOwed(length+1) > 0 {
			p.unbrokenUntil = min(p.unbrokenUntil, frame.Start+length)
		}
	}
	if rules.MaxStretch > 0 {
		p.unbrokenUntil = min(p.unbrokenUntil, frame.Start+rules.MaxStretch)
		p.window.Start = max(p.window.Start, frame.End-rules.MaxStretch-p.pause)
		p.window.End = min(p.window.End, frame.Start+rules.MaxStretch+p.pause)
	}
}

// resumeAfter is the first offer that a shift can take after a break that starts at this instant or later.
func (p *Packer) resumeAfter(instant int32) int32 {
	end := max(instant, p.window.Start) + p.pause
	if end > p.window.End {
		return tooLate
	}
	return p.firstFrom(end + p.frame.Rules.Preparation)
}

// costUntil is what work and lateness cost in a shift whose last fixture ends at this instant.
func (p *Packer) costUntil(end int32) int64 {
	frame := &p.frame
	length := max(end-frame.Start, frame.Rules.MinShift)
	work := length - frame.Rules.BreakOwed(length) - (frame.From - frame.Start)
	return frame.MinuteCost*int64(max(0, work)) + frame.Late.costAt(end)
}

// beforeBreak reports whether a shift can work an offer with no break before it.
func (p *Packer) beforeBreak(offer int) bool {
	return p.links[offer].resume != tooLate || p.offers[offer].End <= p.unbrokenUntil
}

// estimate solves the easier problem in which every stack takes all of the operator's attention.
func (p *Packer) estimate() {
	n := len(p.offers)
	p.links = resized(p.links, n)
	p.resumed = resized(p.resumed, n+1)
	p.ahead = resized(p.ahead, n+1)
	p.aheadOfBreak = resized(p.aheadOfBreak, n+1)
	p.ahead[n] = 0
	p.aheadOfBreak[n] = 0
	p.resumed[n] = unreached
	for i := n - 1; i >= 0; i-- {
		o, l := &p.offers[i], &p.links[i]
		count := int64(len(o.Values))
		l.density = o.Values[count-1] + o.Values[count-1]*(int64(o.Lanes)-count)*fillerShare/(100*count)
		l.next = p.firstFrom(o.End)
		l.resume = p.resumeAfter(o.End)
		p.resumed[i] = unreached
		p.ahead[i] = max(p.ahead[i+1], l.density+p.ahead[l.next])
		p.aheadOfBreak[i] = p.aheadOfBreak[i+1]
		if p.beforeBreak(i) {
			p.aheadOfBreak[i] = max(p.aheadOfBreak[i], l.density+p.after(p.aheadOfBreak, i, true))
		}
	}
}

// after estimates what can be gained once an offer has ended.
func (p *Packer) after(ahead []int64, offer int, beforeBreak bool) int64 {
	l := &p.links[offer]
	if beforeBreak && l.resume != tooLate {
		return max(ahead[l.next], p.ahead[l.resume])
	}
	return ahead[l.next]
}

func resized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, 2*n)
	}
	return s[:n]
}
