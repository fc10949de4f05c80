package roster

import (
	"cmp"
	"fmt"
)

// Rules are the limits on an operator's shifts. The comments give the paper's symbols.
type Rules struct {
	MinShift          Minutes `json:"min_shift_minutes"`      // α
	MaxShift          Minutes `json:"max_shift_minutes"`      // ω
	BreakAfter        Minutes `json:"break_after_minutes"`    // χ
	BreakTotal        Minutes `json:"break_total_minutes"`    // γ
	BreakPart         Minutes `json:"break_part_minutes"`     // β
	BreakEarliest     Minutes `json:"break_earliest_minutes"` // ν
	BreakLatest       Minutes `json:"break_latest_minutes"`   // λ
	Preparation       Minutes `json:"preparation_minutes"`    // ρ
	Rest              Minutes `json:"rest_minutes"`           // δ
	MaxParallelGroups int     `json:"max_parallel_groups"`    // k

	// The rest are off at 0.

	// A shift longer than LongBreakAfter has LongBreakTotal of breaks, if that is more than BreakTotal.
	LongBreakAfter Minutes `json:"long_break_after_minutes,omitempty"`
	LongBreakTotal Minutes `json:"long_break_total_minutes,omitempty"`
	// MaxStretch limits an unbroken run of work.
	MaxStretch Minutes `json:"max_stretch_minutes,omitempty"`
	// MaxDay limits the work in the 24 hours from each shift's start, and MaxWeek that in a week from Monday.
	MaxDay  Minutes `json:"max_day_minutes,omitempty"`
	MaxWeek Minutes `json:"max_week_minutes,omitempty"`
	// WeeklyRest is a gap between shifts that must come in every seven days running.
	WeeklyRest Minutes `json:"weekly_rest_minutes,omitempty"`
	// MaxConsecutiveDays limits the local days running on which shifts start.
	MaxConsecutiveDays int `json:"max_consecutive_days,omitempty"`
	// TargetWeek is a wish and not a rule: the work in a week that fairness aims at.
	TargetWeek Minutes `json:"target_week_minutes,omitempty"`
}

// DefaultRules are the values of every field that a ruleset leaves out.
func DefaultRules() Rules {
	return Rules{
		MinShift: 240, MaxShift: 540,
		BreakAfter: 360, BreakTotal: 30, BreakPart: 15, BreakEarliest: 120, BreakLatest: 360,
		Preparation: 20, Rest: 660, MaxParallelGroups: 2,
	}
}

// ruleScope says who may set a field.
type ruleScope int

const (
	// forOneShift fields may also stand in an availability's rules.
	forOneShift ruleScope = iota
	// forOperator fields come from the operator's ruleset alone.
	forOperator
)

// ruleFields is the table of a ruleset's fields. Decoding, presets and an availability's own rules all go by it.
var ruleFields = []ruleField{
	newRule("min_shift_minutes", 0, forOneShift, func(r *Rules) *Minutes { return &r.MinShift }),
	newRule("max_shift_minutes", 1, forOneShift, func(r *Rules) *Minutes { return &r.MaxShift }),
	newRule("break_after_minutes", 0, forOneShift, func(r *Rules) *Minutes { return &r.BreakAfter }),
	newRule("break_total_minutes", 0, forOneShift, func(r *Rules) *Minutes { return &r.BreakTotal }),
	newRule("break_part_minutes", 0, forOneShift, func(r *Rules) *Minutes { return &r.BreakPart }),
	newRule("break_earliest_minutes", 0, forOneShift, func(r *Rules) *Minutes { return &r.BreakEarliest }),
	newRule("break_latest_minutes", 0, forOneShift, func(r *Rules) *Minutes { return &r.BreakLatest }),
	newRule("preparation_minutes", 0, forOneShift, func(r *Rules) *Minutes { return &r.Preparation }),
	newRule("rest_minutes", 0, forOneShift, func(r *Rules) *Minutes { return &r.Rest }),
	newRule("max_parallel_groups", 1, forOneShift, func(r *Rules) *int { return &r.MaxParallelGroups }),
	newRule("long_break_after_minutes", 0, forOneShift, func(r *Rules) *Minutes { return &r.LongBreakAfter }),
	newRule("long_break_total_minutes", 0, forOneShift, func(r *Rules) *Minutes { return &r.LongBreakTotal }),
	newRule("max_stretch_minutes", 0, forOneShift, func(r *Rules) *Minutes { return &r.MaxStretch }),
	newRule("max_day_minutes", 0, forOperator, func(r *Rules) *Minutes { return &r.MaxDay }),
	newRule("max_week_minutes", 0, forOperator, func(r *Rules) *Minutes { return &r.MaxWeek }),
	newRule("weekly_rest_minutes", 0, forOperator, func(r *Rules) *Minutes { return &r.WeeklyRest }),
	newRule("max_consecutive_days", 0, forOperator, func(r *Rules) *int { return &r.MaxConsecutiveDays }),
	newRule("target_week_minutes", 0, forOperator, func(r *Rules) *Minutes { return &r.TargetWeek }),
}

type ruleField struct {
	name  string
	least int
	scope ruleScope
	get   func(*Rules) int
	set   func(*Rules, int)
}

func newRule[T int | Minutes](name string, least int, scope ruleScope, field func(*Rules) *T) ruleField {
	return ruleField{
		name:  name,
		least: least,
		scope: scope,
		get:   func(r *Rules) int { return int(*field(r)) },
		set:   func(r *Rules, value int) { *field(r) = T(value) },
	}
}

func (r Rules) with(overrides map[string]int, scope ruleScope) Rules {
	if len(overrides) == 0 {
		return r
	}
	changed := r
	for _, field := range ruleFields {
		if value, ok := overrides[field.name]; ok && field.scope <= scope {
			field.set(&changed, value)
		}
	}
	return changed
}

// breakOwed is the checker's own reading of the break rules. All other code asks shiftfit.
func (r Rules) breakOwed(length Minutes) Minutes {
	var owed Minutes
	if length > r.BreakAfter {
		owed = r.BreakTotal
	}
	if r.LongBreakAfter > 0 && length > r.LongBreakAfter {
		owed = max(owed, r.LongBreakTotal)
	}
	return owed
}

// conflict names fields that together leave no legal shift, and is empty where it finds none.
func (r Rules) conflict() string { return cmp.Or(r.limitConflict(), r.breakConflict()) }

func (r Rules) limitConflict() string {
	leastWork := r.MinShift - r.breakOwed(r.MinShift)
	tooLittle := "%s: %d is less than the work in the shortest shift, as min_shift_minutes is %d"
	mustBreak := r.MaxStretch > 0 && r.MinShift > r.MaxStretch
	switch {
	case r.MinShift > r.MaxShift:
		return fmt.Sprintf("min_shift_minutes: %d is above max_shift_minutes, %d", r.MinShift, r.MaxShift)
	case r.MaxDay > 0 && r.MaxDay < min(day, leastWork):
		return fmt.Sprintf(tooLittle, "max_day_minutes", r.MaxDay, r.MinShift)
	case r.MaxWeek > 0 && r.MaxWeek < min(week, leastWork):
		return fmt.Sprintf(tooLittle, "max_week_minutes", r.MaxWeek, r.MinShift)
	case r.WeeklyRest > 0 && week-r.WeeklyRest < max(1, r.MinShift):
		return fmt.Sprintf("weekly_rest_minutes: %d leaves less of seven days than min_shift_minutes, %d",
			r.WeeklyRest, r.MinShift)
	case mustBreak && r.BreakEarliest > r.MaxStretch:
		return fmt.Sprintf("max_stretch_minutes: %d is below both min_shift_minutes, %d, "+
			"and break_earliest_minutes, %d", r.MaxStretch, r.MinShift, r.BreakEarliest)
	case mustBreak && r.MinShift-r.BreakLatest > r.MaxStretch:
		return fmt.Sprintf("max_stretch_minutes: %d is less than the time from break_latest_minutes, %d, "+
			"to min_shift_minutes, %d", r.MaxStretch, r.BreakLatest, r.MinShift)
	case r.LongBreakAfter > 0 && r.MinShift > r.LongBreakAfter && r.LongBreakTotal > r.breakWindow():
		return fmt.Sprintf("long_break_total_minutes: every shift owes %d, as long_break_after_minutes is below "+
			"min_shift_minutes, and only %d fit between break_earliest_minutes and break_latest_minutes",
			r.LongBreakTotal, r.breakWindow())
	}
	return ""
}

// breakWindow is the most break that a shift can hold.
func (r Rules) breakWindow() Minutes { return max(0, min(r.BreakLatest, r.MaxShift)-r.BreakEarliest) }

func (r Rules) breakConflict() string {
	owed := r.breakOwed(r.MinShift)
	if owed == 0 && (r.MaxStretch == 0 || r.MinShift <= r.MaxStretch) {
		return ""
	}
	needed := max(1, owed, r.BreakPart)
	if r.breakWindow() >= needed {
		return ""
	}
	return fmt.Sprintf("min_shift_minutes: a shift of %d needs a break of %d, which does not fit between "+
		"break_earliest_minutes, %d, and break_latest_minutes, %d, or max_shift_minutes, %d",
		r.MinShift, needed, r.BreakEarliest, r.BreakLatest, r.MaxShift)
}
