package shiftfit

import "github.com/rosterd/rosterd/roster"

// Rules are the limits on one shift's length and breaks. The last three are off at 0.
type Rules struct {
	MinShift, MaxShift                int32
	BreakAfter, BreakTotal, BreakPart int32
	BreakEarliest, BreakLatest        int32
	Preparation                       int32
	LongBreakAfter, LongBreakTotal    int32
	MaxStretch                        int32
}

// RulesOf are the rules on one shift in the arranger's numbers.
func RulesOf(r roster.Rules) Rules {
	return Rules{
		MinShift:       minutesOf(r.MinShift),
		MaxShift:       minutesOf(r.MaxShift),
		BreakAfter:     minutesOf(r.BreakAfter),
		BreakTotal:     minutesOf(r.BreakTotal),
		BreakPart:      minutesOf(r.BreakPart),
		BreakEarliest:  minutesOf(r.BreakEarliest),
		BreakLatest:    minutesOf(r.BreakLatest),
		Preparation:    minutesOf(r.Preparation),
		LongBreakAfter: minutesOf(r.LongBreakAfter),
		LongBreakTotal: minutesOf(r.LongBreakTotal),
		MaxStretch:     minutesOf(r.MaxStretch),
	}
}

// BreakOwed is how many minutes of break a shift of this length must have. The limit on a stretch may ask for more.
func (r *Rules) BreakOwed(length int32) int32 {
	var owed int32
	if length > r.BreakAfter {
		owed = r.BreakTotal
	}
	if r.LongBreakAfter > 0 && length > r.LongBreakAfter {
		owed = max(owed, r.LongBreakTotal)
	}
	return owed
}

// BreakOwed is Rules.BreakOwed in the roster's numbers.
func BreakOwed(rules roster.Rules, length roster.Minutes) roster.Minutes {
	r := RulesOf(rules)
	return roster.Minutes(r.BreakOwed(minutesOf(length)))
}

// longestWith is the longest shift for which this many minutes of break are enough.
func (r *Rules) longestWith(minutes int32) int32 {
	longest := r.MaxShift
	for _, step := range [...]int32{r.BreakAfter, r.LongBreakAfter} {
		if r.BreakOwed(step+1) > minutes {
			longest = min(longest, step)
		}
	}
	return longest
}

// awayAsBreak is how much of the time away counts toward the break that these hours owe.
func (r *Rules) awayAsBreak(hours Span, away []Span) int32 {
	var total int32
	for _, span := range away {
		part := span.clip(hours)
		if part.Length() >= r.BreakPart && part.Start >= hours.Start+r.BreakEarliest {
			total += part.Length()
		}
	}
	return total
}

// longStretch is the first unbroken run of work that is too long, if there is one. Work is what the unpaid spans
// leave of the hours. A run that was too long before now is passed over.
func (r *Rules) longStretch(hours Span, now int32, unpaid ...[]Span) (Span, bool) {
	for start := hours.Start; start < hours.End && r.MaxStretch > 0; {
		pause := Span{hours.End, hours.End}
		for _, parts := range unpaid {
			for _, part := range parts {
				if part.End > start && part.Start < pause.Start {
					pause = part
				}
			}
		}
		if due := start + r.MaxStretch; now <= due && due < pause.Start {
			return Span{start, pause.Start}, true
		}
		start = pause.End
	}
	return Span{}, false
}

// Admit reports whether a fixture can run in these hours as they are.
func (r *Rules) Admit(h *Hours, fixture Span) bool {
	return h.Covers(fixture) && clearOf(h.Breaks, r.Preparation, fixture) && clearOf(h.Away, 0, fixture)
}

// clearOf reports whether the span keeps out of the pauses, and of the preparation after each.
func clearOf(pauses []Span, preparation int32, span Span) bool {
	for _, pause := range pauses {
		if span.Start < pause.End+preparation && pause.Start < span.End {
			return false
		}
	}
	return true
}

// Legal reports whether the hours keep the rules on one shift, with fixtures running in the busy spans.
func (r *Rules) Legal(h *Hours, busy []Span) bool { return r.legalAt(h, busy, 0) }

func (r *Rules) legalAt(h *Hours, busy []Span, now int32) bool {
	if h.Length() < r.MinShift || h.Length() > r.MaxShift {
		return false
	}
	window := Span{h.Start + r.BreakEarliest, h.Start + r.BreakLatest}
	rest := h.Span
	total := r.awayAsBreak(h.Span, h.Away)
	for _, part := range h.Breaks {
		sound := window.Covers(part) && part.Length() >= r.BreakPart && clearOf(h.Away, 0, part)
		if !rest.Covers(part) || (!sound && part.Start >= now) {
			return false
		}
		rest.Start = part.End
		total += part.Length()
	}
	for _, span := range busy {
		if !r.Admit(h, span) {
			return false
		}
	}
	if total < r.BreakOwed(h.Length()) {
		return false
	}
	if r.MaxStretch == 0 {
		return true
	}
	_, tooLong := r.longStretch(h.Span, now, h.Breaks, h.Away)
	return !tooLong
}
