package roster

import (
	"bytes"
	"encoding/json"
	"fmt"
	"time"

	"github.com/tidwall/gjson"
)

// DecodeProblem reads and validates a problem file in UTF-8. An error names the record
// and the field. The second result names the fields that were ignored as unknown.
func DecodeProblem(data []byte) (*Problem, []string, error) {
	p, unknown, err := decodeFacts(data)
	if err == nil {
		err = p.checkReferences()
	}
	if err != nil {
		return nil, nil, err
	}
	return p, unknown, nil
}

// checkReferences is for files alone. No later event can supply what a file lacks, so waiting would hide a typo.
func (p *Problem) checkReferences() error {
	for _, id := range sortedIDs(p.Operators) {
		if _, known := p.RulesFor(id); !known {
			return fmt.Errorf("operator %q: ruleset: %q is not among the rulesets", id, p.Operators[id].Ruleset)
		}
	}
	checkOperator := func(fact Fact, operator string) error {
		if _, known := p.Operators[operator]; known {
			return nil
		}
		return fmt.Errorf("%s %q: operator: %q is not among the operators", fact.Key().Kind, fact.Key().ID, operator)
	}
	for _, id := range sortedIDs(p.Availabilities) {
		if err := checkOperator(p.Availabilities[id], p.Availabilities[id].Operator); err != nil {
			return err
		}
	}
	for _, id := range sortedIDs(p.Absences) {
		if err := checkOperator(p.Absences[id], p.Absences[id].Operator); err != nil {
			return err
		}
	}
	return nil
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
	if file.has("week_timezone") {
		p.Zone, err = loadZone(file.id("week_timezone"))
		if err != nil {
			file.fail("week_timezone", "%v", err)
		}
	}
	for _, entry := range problemKinds() {
		records := file.list(entry.list, entry.needed && !empty)
		if found.err != nil {
			return nil, nil, found.err
		}
		if err := p.decodeList(entry, records, &found); err != nil {
			return nil, nil, err
		}
	}
	file.finish("")
	return p, found.unknown, nil
}

func (p *Problem) decodeList(entry kindEntry, records []gjson.Result, found *findings) error {
	first := make(map[string]int, len(records))
	for i, record := range records {
		fact := entry.decode(record, found)
		id := fact.Key().ID
		if earlier, twice := first[id]; twice && found.err == nil {
			found.err = fmt.Errorf("id: %s[%d] has the same", entry.list, earlier)
		}
		if found.err != nil {
			return inRecord(entry.list, i, id, found.err)
		}
		first[id] = i
		p.Put(fact)
	}
	return nil
}

func inRecord(list string, index int, id string, err error) error {
	if id == "" {
		return fmt.Errorf("%s[%d]: %w", list, index, err)
	}
	return fmt.Errorf("%s[%d] (id %q): %w", list, index, id, err)
}

// MarshalJSON writes a problem file.
func (p *Problem) MarshalJSON() ([]byte, error) {
	var fields [][]byte
	if p.Zone != nil && p.Zone != time.UTC && p.Zone != time.Local {
		fields = append(fields, fmt.Appendf(nil, `"week_timezone":%q`, p.Zone))
	}
	for _, entry := range problemKinds() {
		facts := entry.in(p).sorted()
		if len(facts) == 0 && !entry.needed {
			continue
		}
		list, err := json.Marshal(facts)
		if err != nil {
			return nil, err
		}
		fields = append(fields, fmt.Appendf(nil, "%q:%s", entry.list, list))
	}
	return fmt.Appendf(nil, "{%s}", bytes.Join(fields, []byte(","))), nil
}

// UnmarshalJSON reads what MarshalJSON wrote. Unlike DecodeProblem, it lets facts wait for those that they name.
func (p *Problem) UnmarshalJSON(data []byte) error {
	decoded, _, err := decodeFacts(data)
	if err == nil {
		*p = *decoded
	}
	return err
}
