package roster

import (
	"encoding/json"
	"strings"
)

// KindRuleset is the kind of a Ruleset.
const KindRuleset Kind = "ruleset"

// DefaultRuleset is the id of the ruleset that always exists.
const DefaultRuleset = "default"

// Ruleset is a named set of working-time rules.
type Ruleset struct {
	ID string `json:"id"`
	Rules
	// Preset names the preset that Rules started from. Its values are already in Rules: see PresetRules.
	Preset string `json:"preset,omitempty"`
}

// Key implements Fact.
func (r Ruleset) Key() Key { return Key{KindRuleset, r.ID} }

// rulePresets are the values that differ from the defaults. docs/working-time.md gives the law behind each.
var rulePresets = map[string]map[string]int{
	"eu": {"max_week_minutes": 2880, "weekly_rest_minutes": 2100},
	"uk": {"max_week_minutes": 2880, "weekly_rest_minutes": 2100, "break_total_minutes": 20, "break_part_minutes": 20},
	"at": {
		"max_week_minutes": 2880, "weekly_rest_minutes": 2880, "max_stretch_minutes": 360, "max_day_minutes": 720,
		"break_part_minutes": 30, "break_latest_minutes": 390,
	},
	"de": {
		"max_week_minutes": 2880, "weekly_rest_minutes": 2880, "max_stretch_minutes": 360, "max_day_minutes": 600,
		"long_break_after_minutes": 570, "long_break_total_minutes": 45, "break_latest_minutes": 405,
	},
}

// Presets lists the names of the presets of working-time rules.
func Presets() []string { return sortedIDs(rulePresets) }

// PresetRules are the default rules with a preset's values. It reports false where there is no such preset.
func PresetRules(name string) (Rules, bool) {
	values, known := rulePresets[name]
	return DefaultRules().with(values, forOperator), known
}

// MarshalJSON writes every field where there is a preset, so that a limit that is turned off stays off.
func (r Ruleset) MarshalJSON() ([]byte, error) {
	if r.Preset == "" {
		type plain Ruleset
		return json.Marshal(plain(r))
	}
	fields := map[string]any{"id": r.ID, "preset": r.Preset}
	for _, field := range ruleFields {
		fields[field.name] = field.get(&r.Rules)
	}
	return json.Marshal(fields)
}

func readRuleset(r *record) Ruleset {
	ruleset := Ruleset{ID: r.id("id"), Preset: r.text("preset", optional, maxIDBytes)}
	base, known := PresetRules(ruleset.Preset)
	if !known && ruleset.Preset != "" {
		r.fail("preset", "%q is not one of %s", ruleset.Preset, strings.Join(Presets(), ", "))
	}
	ruleset.Rules = base.with(readRuleValues(r, forOperator), forOperator)
	// A break window that holds no break is only a warning, since an availability's own rules may widen it.
	if conflict := ruleset.limitConflict(); conflict != "" {
		r.failWith(conflict)
	}
	return ruleset
}

// readRuleValues is nil where no rule is given, so that equal facts compare equal.
func readRuleValues(r *record, scope ruleScope) map[string]int {
	var values map[string]int
	for _, field := range ruleFields {
		if field.scope > scope {
			continue
		}
		value, given := r.whole(field.name, optional, field.least, maxRuleValue)
		if !given {
			continue
		}
		if values == nil {
			values = map[string]int{}
		}
		values[field.name] = value
	}
	return values
}

func (r Ruleset) withinLimits() error {
	for _, field := range ruleFields {
		if err := inRange(field.name, field.get(&r.Rules), 0, maxRuleValue); err != nil {
			return err
		}
	}
	return nil
}
