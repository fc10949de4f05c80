package importer

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/rosterd/rosterd/internal/importer/calendar"
	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/faults"
	"github.com/rosterd/rosterd/internal/importer/rota"
	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/roster"
)

// The rules that an availability may set for its shift, and those that only a ruleset may.
var shiftRules, operatorRules = rulesByScope()

// rulesByScope lists the fields of roster.Rules. Those of a shift are the ones that an availability's decoder knows.
func rulesByScope() (ofShift, ofOperator []string) {
	const probe = `{"id":"a","operator":"o","start":"2026-03-02T09:00:00Z","end":"2026-03-02T17:00:00Z",` +
		`"rules":{%q:1}}`
	for _, field := range reflect.VisibleFields(reflect.TypeFor[roster.Rules]()) {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		fact, _, _ := roster.DecodeFact(roster.KindAvailability, fmt.Appendf(nil, probe, name))
		if availability, _ := fact.(roster.Availability); availability.Rules[name] == 1 {
			ofShift = append(ofShift, name)
		} else {
			ofOperator = append(ofOperator, name)
		}
	}
	return ofShift, ofOperator
}

// contractHours are headers that staff lists have for their own ends. They count only where a ruleset is asked for.
const contractHours = "weekly hours, hours per week, hours a week, hours/week, contract hours, contracted hours, " +
	"contractual hours, wochenstunden, wochenarbeitszeit, vertragsstunden, stunden pro woche, stunden/woche"

// inHours gives the fields that hold a rule in hours, with their other headers.
var inHours = map[string]string{
	"target_week_hours": "target hours, target weekly hours, weekly target, sollstunden, wochensoll, " + contractHours,
	"max_week_hours": "max weekly hours, maximum weekly hours, max hours per week, maximum hours per week, " +
		"weekly limit, max wochenstunden, höchststunden pro woche",
	"max_day_hours":     "max daily hours, maximum daily hours, max hours per day, daily limit, max tagesstunden",
	"weekly_rest_hours": "wochenruhe, wochenruhezeit",
	"max_stretch_hours": "",
}

func ruleFields() []table.Field {
	fields := []table.Field{
		{Name: "preset", Headers: "rules preset, working time preset, working time rules, arbeitszeitrecht"},
	}
	for _, name := range slices.Concat(shiftRules, operatorRules) {
		field := table.Field{Name: name}
		if name == "max_consecutive_days" {
			field.Headers = "max days in a row, days in a row, max tage am stück"
		}
		fields = append(fields, field)
	}
	for _, name := range slices.Sorted(maps.Keys(inHours)) {
		fields = append(fields, table.Field{Name: name, Headers: inHours[name]})
	}
	return fields
}

// shiftRulesIn is nil where the row sets no rule.
func shiftRulesIn(row table.Row) (map[string]int, error) {
	c := cells{Row: row}
	rules := c.rules(shiftRules)
	if len(rules) == 0 {
		return nil, c.err
	}
	return rules, c.err
}

func (c *cells) rules(names []string) map[string]int {
	rules := map[string]int{}
	for _, name := range names {
		if value, given := c.whole(name); given {
			rules[name] = value
		}
	}
	return rules
}

var hoursAndMinutes = regexp.MustCompile(`^\d+:\d\d$`)

// ruleset reads a row's preset and rules. It reports false where the row has neither.
func (c *cells) ruleset(id, preset string) (roster.Ruleset, bool) {
	fields := map[string]any{}
	for name, value := range c.rules(slices.Concat(shiftRules, operatorRules)) {
		fields[name] = value
	}
	for _, name := range slices.Sorted(maps.Keys(inHours)) {
		text := table.Decimal(c.Text(name))
		if text == "" {
			continue
		}
		if hoursAndMinutes.MatchString(text) {
			text += ":00" // 38:30 would pass for minutes and seconds
		}
		length, err := dates.Duration(text, time.Hour)
		c.fail(name, err)
		rule, minutes := strings.TrimSuffix(name, "hours")+"minutes", int(length.Round(time.Minute).Minutes())
		if length > 7*24*time.Hour {
			c.fail(name, fmt.Errorf("%.40q is more hours than a week has", text))
		} else if other, twice := fields[rule]; twice && other != minutes {
			c.fail(name, fmt.Errorf("%.40q differs from %s, %d", text, rule, other))
		}
		fields[rule] = minutes
	}
	preset = strings.ToLower(cmp.Or(c.Text("preset"), preset))
	if preset != "" {
		fields["preset"] = preset
	}
	if len(fields) == 0 {
		return roster.Ruleset{}, false
	}
	fields["id"] = id
	data, _ := json.Marshal(fields) // text and numbers cannot fail
	fact, _, err := roster.DecodeFact(roster.KindRuleset, data)
	c.fail("", err)
	ruleset, _ := fact.(roster.Ruleset)
	return ruleset, err == nil
}

// asksForRules reports whether a staff list is meant to set its people's rules. Otherwise they keep the default
// ruleset, whatever it says of their hours.
func asksForRules(t *table.Table, options Options) bool {
	if options.Preset != "" || t.Has("preset") || t.Has(operatorRules...) {
		return true
	}
	for name := range inHours {
		column, ok := t.Column(name)
		if ok && (column.Named || !isContractHours(column.Header)) {
			return true
		}
	}
	if column, ok := t.Column("target_week_hours"); ok {
		options.Log.Info("weekly hours are read as a target only with a preset, or with --column "+
			"target_week_hours=HEADER",
			"header", column.Header)
	}
	return false
}

func isContractHours(header string) bool {
	return slices.ContainsFunc(strings.Split(contractHours, ","), func(name string) bool {
		return strings.HasPrefix(table.Fold(header), table.Fold(name))
	})
}

func rulesets(data []byte, options Options) ([]entry, error) {
	if calendar.Is(data) {
		return nil, errors.New("a calendar holds no rulesets: import a table with a row for each")
	}
	fields := append(ruleFields(), table.Field{Name: "id", Headers: "ruleset, ruleset id, name, regelwerk, regelsatz"})
	tables, err := table.Read(data, layoutOf(options, fields, "rule", "regel"))
	if err != nil {
		return nil, err
	}
	var entries []entry
	var found faults.List
	for _, t := range tables {
		if !t.Has("id") {
			return nil, t.Missing("id", "")
		}
		rota.ReportColumns(t, options.Log)
		for _, column := range t.Spare() {
			options.Log.Warn("a column is no rule, and is not read; --column FIELD=HEADER reads it",
				"header", column.Header)
		}
		for _, row := range t.Rows {
			c := cells{Row: row}
			ruleset, given := c.ruleset(row.Text("id"), options.Preset)
			if !given {
				ruleset = roster.Ruleset{ID: row.Text("id"), Rules: roster.DefaultRules()}
			}
			found.Add(c.err)
			entries = append(entries, entry{key: ruleset.Key(), fact: ruleset, place: row.Place()})
		}
	}
	if len(entries) == 0 {
		return nil, errNothing
	}
	return entries, found.Err()
}
