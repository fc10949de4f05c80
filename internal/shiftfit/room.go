package shiftfit

import (
	"iter"
	"time"

	"github.com/rosterd/rosterd/roster"
)

// Limits are the rules across shifts for one place in one operator's roster. Threads may share them.
type Limits struct {
	calendar
	rules roster.Rules
	on    []*ruleAcross
	rest  int32
	now   int32
}

// NewLimits are for a shift with these rules, somewhere near the minute given.
// Shifts that start before now have begun, and a period that holds no others is not judged.
func NewLimits(rules roster.Rules, zone *time.Location, now, near int32) *Limits {
	l := new(Limits)
	l.set(&rules, zone, now, near)
	return l
}

func (l *Limits) set(rules *roster.Rules, zone *time.Location, now, near int32) {
	*l = Limits{rules: *rules, on: l.on[:0], rest: minutesOf(rules.Rest), now: now}
	for i := range rulesAcross {
		if rulesAcross[i].reach(&l.rules) > 0 {
			l.on = append(l.on, &rulesAcross[i])
		}
	}
	if !l.OnlyRest() {
		l.calendar = newCalendar(zone, near)
	}
}

// OnlyRest reports whether rest is the only rule that is on, so that shifts bind each other only in pairs.
func (l *Limits) OnlyRest() bool { return len(l.on) == 0 }

// Reach is the longest gap across which one shift can bind another that has these rules.
// The rest that a later shift needs is its own, and may reach further.
func Reach(rules roster.Rules) roster.Minutes {
	reach := rules.Rest
	for i := range rulesAcross {
		reach = max(reach, rulesAcross[i].reach(&rules))
	}
	return reach
}

// Room is what an operator's other shifts leave to one more. Call Reset, Add each other shift, and then Narrow.
// It holds scratch memory, so it allocates nothing once warm. Its zero value is ready for Reset.
type Room struct {
	*Limits
	others []other // in order of start
	// place is how many of the others come before the shift, and begun says that it started before now.
	place int
	begun bool

	// The question put to the rules: the shift starts in this range. Its end is known only when hours are judged.
	firstStart, lastStart, end int32
	// Their answer, which stays good until the question changes.
	answered bool
	lastEnd  int32
	quotas   []quota
	// own is a quota that no rule asks for. With no period it is off.
	own quota

	// While hours are judged: the rule that is speaking, and what has been found.
	judged   *Hours
	rule     *ruleAcross
	breaches []Breach
	trial    Hours
}

// other is another shift of the operator.
type other struct {
	Span
	hours *Hours
	// coming says that it has not begun. Only then does it need any rest before it.
	coming bool
	rest   int32
}

// quota is how much work the shift may have in a period.
type quota struct {
	period Span
	left   int32
}

// Reset empties the room for a shift with these limits.
func (r *Room) Reset(limits *Limits) {
	r.Limits = limits
	r.others = r.others[:0]
}

// Add takes note of another shift, which needs this much rest before it.
// Its hours must stay as they are while the room is in use. Any order will do, and that of time is quickest.
func (r *Room) Add(hours *Hours, rest int32) {
	added := other{Span: hours.Span, hours: hours}
	if hours.Start >= r.now {
		added.coming, added.rest = true, rest
	}
	r.others = append(r.others, added)
	for i := len(r.others) - 1; i > 0 && r.others[i-1].Start > added.Start; i-- {
		r.others[i-1], r.others[i] = r.others[i], r.others[i-1]
	}
}

// Narrow holds the bounds to the room that is left at this instant, between the other shifts before and after it.
// Rest narrows their start and end at once. For any other rule they point to r, and are good until its next Reset.
func (r *Room) Narrow(b *Bounds, instant int32) {
	place := 0
	for place < len(r.others) && (r.others[place].Start < instant || r.others[place].End <= instant) {
		place++
	}
	r.narrowAt(b, place)
}

func (r *Room) narrowAt(b *Bounds, place int) {
	r.place = place
	r.begun = b.LastStart < r.now
	r.answered = false
	b.FirstStart = max(b.FirstStart, r.restedAt())
	b.LastEnd = min(b.LastEnd, r.restFrom())
	b.Room = nil
	if !r.OnlyRest() {
		b.Room = r
	}
}

// From is a guide for heuristics, after Narrow: how late a shift with this start can end, and how much work it can
// hold. It is rough where a period ends within the shift. Where lastEnd is not after start, no shift may start there.
func (r *Room) From(start int32) (lastEnd, work int32) {
	if start < r.restedAt() {
		return start, 0
	}
	r.limit(start, start)
	lastEnd = min(r.lastEnd, r.restFrom())
	work = minutesOf(r.rules.MaxShift)
	for _, q := range r.quotas {
		switch {
		case q.period.Start > start:
			work = min(work, q.period.Start-start+q.left)
		case start+q.left < q.period.End:
			work = min(work, q.left)
		}
	}
	return lastEnd, work
}

// Periods yields, after Narrow, the periods in which the work of a shift with this start is limited.
// The room must not be used until they are done.
func (r *Room) Periods(start int32) iter.Seq[Span] {
	return func(yield func(Span) bool) {
		r.limit(start, start)
		for _, q := range r.quotas {
			if !yield(q.period) {
				return
			}
		}
	}
}

func (r *Room) setOwn(own quota) {
	r.own = own
	r.answered = false
}

func (r *Room) before() []other { return r.others[:r.place] }

func (r *Room) after() []other { return r.others[r.place:] }

// endBefore is when the last of the shifts before ends.
func (r *Room) endBefore() int32 {
	var end int32
	for _, earlier := range r.before() {
		end = max(end, earlier.End)
	}
	return end
}

// restedAt is the first start that rest allows. A start in the past is not judged, and only has to keep its place.
func (r *Room) restedAt() int32 {
	switch {
	case r.place == 0:
		return 0
	case r.begun:
		return r.others[r.place-1].Start
	default:
		return r.endBefore() + r.rest
	}
}

// restFrom is the last end that rest allows.
func (r *Room) restFrom() int32 {
	end := never
	for _, next := range r.after() {
		end = min(end, next.Start-next.rest)
	}
	return end
}

// limit asks each rule what it leaves to a shift that starts in this range. The answer is in lastEnd and quotas.
func (r *Room) limit(firstStart, lastStart int32) {
	if r.answered && r.firstStart == firstStart && r.lastStart == lastStart {
		return
	}
	r.firstStart, r.lastStart = firstStart, lastStart
	r.lastEnd = never
	r.quotas = r.quotas[:0]
	for _, rule := range r.on {
		rule.limit(r)
	}
	if r.own.period != (Span{}) {
		r.quotas = append(r.quotas, r.own)
	}
	r.answered = true
}

// judge lists the breaches of these hours, in the place that Narrow chose. The list is good until the next call.
func (r *Room) judge(hours *Hours) []Breach {
	r.trial.Set(hours) // a copy, so that the caller's hours can stay on its stack
	r.judged = &r.trial
	r.firstStart, r.lastStart = hours.Start, hours.Start
	r.end = hours.End
	r.breaches = r.breaches[:0]
	r.rule = &rest
	rest.limit(r)
	for _, rule := range r.on {
		r.rule = rule
		rule.limit(r)
	}
	r.judged = nil
	r.answered = false
	return r.breaches
}

func (r *Room) allows(hours *Hours) bool { return len(r.judge(hours)) == 0 }

// limitEnd says that the shift must end by lastEnd. If it ended at r.end, past that, the period would have this amount.
func (r *Room) limitEnd(lastEnd int32, period Span, amount, limit int32) {
	r.lastEnd = min(r.lastEnd, lastEnd)
	if r.judged != nil && r.end > lastEnd {
		r.breaches = append(r.breaches, Breach{
			Rule: r.rule.name, Amount: int(amount), Limit: int(limit), Period: period.Roster(),
		})
	}
}

// limitCount says that the shift, wherever it ends, brings the period to this amount, which must not pass the limit.
func (r *Room) limitCount(period Span, amount, limit int32) {
	if amount > limit {
		r.limitEnd(0, period, amount, limit)
	}
}

// limitWork says that the work of all the shifts in the period must not pass the limit.
// A period that the others have overfilled binds only a shift that reaches into it.
func (r *Room) limitWork(period Span, limit int32) {
	var worked int32
	judged := !r.begun
	for i := range r.others {
		if o := &r.others[i]; o.Overlaps(period) {
			worked += o.hours.WorkIn(period)
			judged = judged || o.coming
		}
	}
	switch {
	case !judged || period.End <= r.lastStart:
	case r.judged != nil:
		if r.judged.Overlaps(period) {
			r.limitCount(period, worked+r.judged.WorkIn(period), limit)
		}
	case worked > limit:
		r.lastEnd = min(r.lastEnd, period.Start)
	default:
		r.quotas = append(r.quotas, quota{period, limit - worked})
	}
}
