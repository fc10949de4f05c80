package roster

// DefaultRuleset is the id of the ruleset that always exists.
const DefaultRuleset = "default"

// Rules are the limits on one shift. The comments give the paper's symbols.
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
}

// DefaultRules are the values of every field that a ruleset leaves out.
func DefaultRules() Rules {
	return Rules{
		MinShift: 240, MaxShift: 540,
		BreakAfter: 360, BreakTotal: 30, BreakPart: 15, BreakEarliest: 120, BreakLatest: 360,
		Preparation: 20, Rest: 660, MaxParallelGroups: 2,
	}
}

type ruleField struct {
	name  string
	least int
	set   func(*Rules, int)
}

var ruleFields = []ruleField{
	{"min_shift_minutes", 0, func(r *Rules, v int) { r.MinShift = Minutes(v) }},
	{"max_shift_minutes", 1, func(r *Rules, v int) { r.MaxShift = Minutes(v) }},
	{"break_after_minutes", 0, func(r *Rules, v int) { r.BreakAfter = Minutes(v) }},
	{"break_total_minutes", 0, func(r *Rules, v int) { r.BreakTotal = Minutes(v) }},
	{"break_part_minutes", 0, func(r *Rules, v int) { r.BreakPart = Minutes(v) }},
	{"break_earliest_minutes", 0, func(r *Rules, v int) { r.BreakEarliest = Minutes(v) }},
	{"break_latest_minutes", 0, func(r *Rules, v int) { r.BreakLatest = Minutes(v) }},
	{"preparation_minutes", 0, func(r *Rules, v int) { r.Preparation = Minutes(v) }},
	{"rest_minutes", 0, func(r *Rules, v int) { r.Rest = Minutes(v) }},
	{"max_parallel_groups", 1, func(r *Rules, v int) { r.MaxParallelGroups = v }},
}

func (r Rules) with(overrides map[string]int) Rules {
	if len(overrides) == 0 {
		return r
	}
	changed := r
	for _, field := range ruleFields {
		if value, ok := overrides[field.name]; ok {
			field.set(&changed, value)
		}
	}
	return changed
}
