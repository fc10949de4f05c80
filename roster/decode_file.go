package roster

import (
	"fmt"
	"maps"
	"slices"

	"github.com/tidwall/gjson"
)

var problemLists = []struct {
	name string
	kind Kind
	need bool
}{
	{"rulesets", KindRuleset, optional},
	{"operators", KindOperator, required},
	{"availabilities", KindAvailability, required},
	{"fixtures", KindFixture, required},
	{"pins", KindPin, optional},
}

// DecodeProblem reads and validates a problem file in UTF-8. An error names the record
// and the field. The second result names the fields that were ignored as unknown.
func DecodeProblem(data []byte) (*Problem, []string, error) {
	p, unknown, err := decodeFacts(data)
	if err != nil {
		return nil, nil, err
	}
	// No later event can supply what a file lacks, so waiting would hide a typing error.
	for _, id := range slices.Sorted(maps.Keys(p.Operators)) {
		name := p.Operators[id].RulesetID()
		if _, known := p.Rulesets[name]; !known && name != DefaultRuleset {
			return nil, nil, fmt.Errorf("operator %q: ruleset: %q is not among the rulesets", id, name)
		}
	}
	for _, id := range slices.Sorted(maps.Keys(p.Availabilities)) {
		name := p.Availabilities[id].Operator
		if _, known := p.Operators[name]; !known {
			return nil, nil, fmt.Errorf("availability %q: operator: %q is not among the operators", id, name)
		}
	}
	return p, unknown, nil
}

func decodeFacts(data []byte) (*Problem, []string, error) {
	value, err := parseJSON(data)
	if err != nil {
		return nil, nil, err
	}
	var found findings
	file := newRecord(value, "", &found)
	empty := len(file.fields) == 0
	p := NewProblem()
	for _, list := range problemLists {
		records := file.list(list.name, list.need && !empty)
		if found.err != nil {
			return nil, nil, found.err
		}
		first := make(map[string]int, len(records))
		for i, record := range records {
			fact := readFact(list.kind, record, &found)
			id := fact.Key().ID
			if earlier, twice := first[id]; twice && found.err == nil {
				found.err = fmt.Errorf("id: %s[%d] has the same", list.name, earlier)
			}
			if found.err != nil {
				return nil, nil, inRecord(list.name, i, id, found.err)
			}
			first[id] = i
			p.Put(fact)
		}
	}
	file.finish("")
	return p, found.unknown, nil
}

// DecodePlan reads the shifts of a plan file in UTF-8. It checks their form, and leaves the rules to Check.
func DecodePlan(data []byte) ([]Shift, error) {
	value, err := parseJSON(data)
	if err != nil {
		return nil, err
	}
	var found findings
	records := newRecord(value, "", &found).list("shifts", required)
	shifts := make([]Shift, len(records))
	for i, record := range records {
		if shifts[i] = newRecord(record, "", &found).shift(); found.err != nil {
			return nil, inRecord("shifts", i, shifts[i].ID, found.err)
		}
	}
	return shifts, found.err
}

func inRecord(list string, index int, id string, err error) error {
	if id == "" {
		return fmt.Errorf("%s[%d]: %w", list, index, err)
	}
	return fmt.Errorf("%s[%d] (id %q): %w", list, index, id, err)
}

func (r *record) shift() Shift {
	shift := Shift{ID: r.id("id"), Operator: r.id("operator"), Span: r.exactSpan()}
	for i, part := range r.list("breaks", optional) {
		shift.Breaks = append(shift.Breaks, r.child(fmt.Sprintf("breaks[%d]", i), part).exactSpan())
	}
	for i, held := range r.list("fixtures", optional) {
		shift.Fixtures = append(shift.Fixtures, r.assignment(fmt.Sprintf("fixtures[%d]", i), held))
	}
	return shift.Clone()
}

func (r *record) assignment(name string, value gjson.Result) Assignment {
	if !value.IsObject() {
		return Assignment{ID: r.asText(name, value, required, maxIDBytes)}
	}
	held := r.child(name, value)
	_, hasStart := held.get("start", optional)
	if _, hasEnd := held.get("end", optional); !hasStart && !hasEnd {
		return Assignment{ID: held.id("id")}
	}
	return Assignment{ID: held.id("id"), Group: held.text("group", optional, maxIDBytes), Span: held.span(Floor, Ceil, maxFixture)}
}

// exactSpan refuses seconds: rounding a shift or a break either way could hide a broken rule.
func (r *record) exactSpan() Span {
	for _, name := range []string{"start", "end"} {
		if t := r.instant(name); Floor(t) != Ceil(t) {
			r.fail(name, "must be a whole minute")
		}
	}
	return r.span(Floor, Floor, maxAvailability)
}
