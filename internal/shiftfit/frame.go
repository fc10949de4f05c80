package shiftfit

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"github.com/rosterd/rosterd/roster"
)

// Frame is what a shift's hours and breaks may be.
type Frame struct {
	Rules roster.Rules
	// Within holds the whole shift.
	Within roster.Span
	// LatestStart and EarliestEnd, where not 0, limit how far the hours may draw in.
	LatestStart, EarliestEnd roster.Minute
	// Hours and Breaks are what to stay closest to. With no Hours, the shortest shift is best.
	Hours  roster.Span
	Breaks []roster.Span
	// BreaksFrom is the first minute at which a break may be put or moved.
	// Those in Breaks that start earlier stay, and count as they are.
	BreaksFrom roster.Minute
	// Away is when the operator is not available, in order and apart. It may reach outside the shift.
	// The shift neither starts nor ends in it, except in the past.
	Away []roster.Span
	// MaxAway, where not 0, is how much of Away the shift may hold.
	MaxAway roster.Minutes
	// Others are the operator's other shifts, in any order. The hours keep every rule across shifts with them.
	Others []Neighbour
	// Zone is where the operator's days and weeks are counted. Nil is UTC.
	Zone *time.Location
	// Now ends the past, which is not judged: a shift that starts before it has begun, and a stretch of work that was
	// too long before it may run on. At 0 no shift has begun, but what lies before BreaksFrom is not judged either,
	// nor is a start that is fixed.
	Now roster.Minute
	// LimitsFrom, where not 0, stands for Now in the rules across shifts. At the
	// start of a shift that has begun, it holds that shift to them as if it had not.
	LimitsFrom roster.Minute
}

// Neighbour is another shift of the same operator.
type Neighbour struct {
	Shift roster.Shift
	// Rest is what that shift needs before it.
	Rest roster.Minutes
}

// Arrange finds the legal hours and breaks around the busy spans that are closest to
// the frame's, or reports that there are none. It does not look at bandwidth or groups.
func Arrange(frame Frame, busy []roster.Span) (hours roster.Span, breaks []roster.Span, ok bool) {
	p := prepare(&frame)
	defer p.release()
	p.busy = joined(appendSpans(p.busy[:0], busy...))
	found := p.nearest(p.busy, &p.hours)
	if !found {
		return roster.Span{}, nil, false
	}
	return p.hours.Roster(), rosterSpans(p.hours.Breaks, p.hours.Span), true
}

// AwayIn is the time away of a shift with these hours: the parts of Away inside them, less any break that stays.
func (f Frame) AwayIn(hours roster.Span) []roster.Span {
	if len(f.Away) == 0 {
		return nil
	}
	f.Others = nil
	p := prepare(&f)
	defer p.release()
	return rosterSpans(p.bounds.Away, SpanOf(hours))
}

// prepared is a frame in the arranger's numbers, with the memory to arrange it many times.
type prepared struct {
	arranger Arranger
	rules    Rules
	bounds   Bounds
	want     Span
	limits   Limits
	room     Room
	others   []Hours
	fitter   fitter

	busy         []Span
	hours, trial Hours
}

var preparedPool = sync.Pool{New: func() any { return new(prepared) }}

func prepare(f *Frame) *prepared {
	p := preparedPool.Get().(*prepared)
	p.rules = RulesOf(f.Rules)
	p.rules.MinShift = max(p.rules.MinShift, 1)
	p.want = SpanOf(f.Hours)
	p.setBounds(f)
	p.setRoom(f)
	return p
}

func (p *prepared) release() { preparedPool.Put(p) }

// setBounds puts the frame into the arranger's terms. The breaks that stay become Taken, and the start is held to
// where they remain legal. Time away is kept clear of them, so that no minute counts as unpaid twice.
func (p *prepared) setBounds(f *Frame) {
	within := SpanOf(f.Within)
	b := &p.bounds
	*b = Bounds{
		FirstStart: within.Start,
		LastStart:  minuteOf(cmp.Or(f.LatestStart, f.Within.End)),
		FirstEnd:   max(minuteOf(f.EarliestEnd), within.Start),
		LastEnd:    within.End,
		Taken:      b.Taken[:0],
		BreaksFrom: minuteOf(f.BreaksFrom),
		Now:        minuteOf(cmp.Or(f.Now, f.BreaksFrom)),
		Away:       b.Away[:0],
		MaxAway:    minutesOf(f.MaxAway),
	}
	startFixed := b.FirstStart == b.LastStart
	if startFixed && f.Now == 0 {
		b.Now = max(b.Now, b.FirstStart+1)
	}
	p.arranger.central = true
	p.arranger.present = p.arranger.present[:0]
	for _, part := range f.Breaks {
		span := SpanOf(part)
		if span.Start >= b.BreaksFrom {
			p.arranger.present = insertSpan(p.arranger.present, span)
			continue
		}
		b.Taken = insertSpan(b.Taken, span)
		if span.Start >= b.Now && !startFixed {
			// This break stays but has not begun, so the start must keep it in the window for breaks.
			b.FirstStart = max(b.FirstStart, span.End-p.rules.BreakLatest)
			b.LastStart = min(b.LastStart, span.Start-p.rules.BreakEarliest)
		}
	}
	p.busy = joined(appendSpans(p.busy[:0], f.Away...))
	for _, away := range p.busy {
		b.Away = appendLess(b.Away, away, b.Taken, 1)
	}
}

func (p *prepared) setRoom(f *Frame) {
	now := cmp.Or(f.LimitsFrom, f.Now)
	p.limits.set(&f.Rules, f.Zone, minuteOf(now), minuteOf(cmp.Or(f.Hours.Start, f.Within.Start)))
	p.room.Reset(&p.limits)
	// The room points into this list, so it must not move as it is filled.
	p.others = slices.Grow(p.others[:0], len(f.Others))[:len(f.Others)]
	for i := range f.Others {
		shift, hours := &f.Others[i].Shift, &p.others[i]
		hours.Span = SpanOf(shift.Span)
		if !p.limits.OnlyRest() {
			hours.Breaks = appendSpans(hours.Breaks[:0], shift.Breaks...)
			hours.Away = appendSpans(hours.Away[:0], shift.Away...)
		}
		p.room.Add(hours, minutesOf(f.Others[i].Rest))
	}
}

// nearest finds the best hours around the busy spans, which are in order and apart, and reports whether there are any.
// A wide frame may have room both before and after another shift, so it tries each place among them.
func (p *prepared) nearest(busy []Span, out *Hours) bool {
	want := p.want
	if want == (Span{}) {
		c, _ := around(&p.rules, busy, &p.bounds)
		want = c.inner()
	}
	found, extraBreak := false, false
	for place := range len(p.others) + 1 {
		b := p.bounds
		p.room.narrowAt(&b, place)
		if !p.arranger.Near(&p.rules, busy, &b, want, &p.trial) {
			continue
		}
		better := nearer(p.trial.Span, out.Span, want)
		if p.arranger.extraBreak != extraBreak {
			better = extraBreak
		}
		if !found || better {
			out.Set(&p.trial)
			found, extraBreak = true, p.arranger.extraBreak
		}
	}
	return found
}

// possible reports whether there are any legal hours around the busy spans, and gives some.
func (p *prepared) possible(busy []Span, out *Hours) bool {
	for place := range len(p.others) + 1 {
		b := p.bounds
		p.room.narrowAt(&b, place)
		if p.arranger.Any(&p.rules, busy, &b, out) {
			return true
		}
	}
	return false
}
