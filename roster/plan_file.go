package roster

import (
	"fmt"

	"github.com/tidwall/gjson"
)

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
		shifts[i] = readShift(newRecord(record, "", &found))
		if found.err != nil {
			return nil, inRecord("shifts", i, shifts[i].ID, found.err)
		}
	}
	return shifts, found.err
}

func readShift(r *record) Shift {
	shift := Shift{
		ID:       r.id("id"),
		Operator: r.id("operator"),
		Span:     r.exactSpan(),
		Breaks:   r.exactSpans("breaks"),
		Away:     r.exactSpans("away"),
	}
	for i, held := range r.list("fixtures", optional) {
		shift.Fixtures = append(shift.Fixtures, readAssignment(r, fmt.Sprintf("fixtures[%d]", i), held))
	}
	return shift.Clone()
}

func readAssignment(shift *record, name string, value gjson.Result) Assignment {
	if !value.IsObject() {
		return Assignment{ID: shift.asText(name, value, required, maxIDBytes)}
	}
	r := shift.child(name, value)
	held := Assignment{ID: r.id("id")}
	if r.has("start") || r.has("end") {
		held.Group = r.text("group", optional, maxIDBytes)
		held.Span = r.span(Floor, Ceil, maxFixture)
	}
	if r.has("from") {
		held.From = r.exactMinute("from")
	}
	if r.has("until") {
		held.Until = r.exactMinute("until")
	}
	return held
}

// exactMinute refuses seconds: rounding a shift or a break either way could hide a broken rule.
func (r *record) exactMinute(name string) Minute {
	t := r.instant(name)
	if Floor(t) != Ceil(t) {
		r.fail(name, "must be a whole minute")
	}
	return Floor(t)
}

func (r *record) exactSpan() Span {
	r.exactMinute("start")
	r.exactMinute("end")
	return r.span(Floor, Floor, maxAvailability)
}

func (r *record) exactSpans(name string) []Span {
	var spans []Span
	for i, part := range r.list(name, optional) {
		spans = append(spans, r.child(fmt.Sprintf("%s[%d]", name, i), part).exactSpan())
	}
	return spans
}
