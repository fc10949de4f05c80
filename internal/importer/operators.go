package importer

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/rosterd/rosterd/internal/importer/calendar"
	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/faults"
	"github.com/rosterd/rosterd/internal/importer/rota"
	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/roster"
)

func operatorFields() []table.Field {
	return slices.Concat(rota.NameFields(), ruleFields(), []table.Field{
		{Name: "id", Headers: rota.IDHeaders},
		{Name: "operator"},
		{Name: "name", Headers: rota.NameHeaders},
		{
			Name:    "skills",
			Headers: "sports, groups, sportarten, gruppen, qualifications, qualifikationen, fähigkeiten, kenntnisse",
		},
		{
			Name: "group", Headers: "sport, sportart, gruppe, discipline, disziplin", Vague: "skill, qualifikation",
			Fits: isWords,
		},
		{Name: "level", Headers: "skill level, skill, proficiency, rating, niveau, stufe, qualifikation"},
		{Name: "parallel", Headers: "max parallel, at once, gleichzeitig"},
		{Name: "ruleset", Headers: "rules, regelwerk, regelsatz"},
		{Name: "timezone", Headers: "tz, zeitzone", Vague: "zone", Fits: dates.IsZone},
		{Name: "contact", Headers: "contact details, kontakt, kontaktdaten"},
	})
}

// staff gathers operators, each of whom may take several rows.
type staff struct {
	options Options
	byID    map[string]*roster.Operator
	entries []entry
	groups  spellings
	// matrix and numbered hold the skills' columns of the table in hand, where it has one of those layouts.
	matrix   []matrixColumn
	numbered []*numberedSkill
	// unrated counts the skills that have no level, and zeros the cells of a matrix that hold 0.
	unrated, zeros int
	// topLevel is the highest level that the file gives.
	topLevel int
	// setsRules says that the table in hand gives rulesets, which rulesets gathers.
	setsRules bool
	rulesets  []entry
}

func operators(data []byte, options Options) ([]entry, error) {
	if calendar.Is(data) {
		return nil, errors.New("a calendar holds no operators: import a table with their skills")
	}
	sheetNames := []string{"operator", "staff", "skill", "people", "mitarbeiter", "personal"}
	tables, err := table.Read(data, layoutOf(options, operatorFields(), sheetNames...))
	if err != nil {
		return nil, err
	}
	s := staff{options: options, byID: map[string]*roster.Operator{}, groups: spellings{}}
	var found faults.List
	for _, t := range tables {
		found.Add(s.readTable(t))
	}
	if len(s.entries) == 0 {
		return nil, cmp.Or(found.Err(), errNothing)
	}
	for i, e := range s.entries {
		s.entries[i].fact = *s.byID[e.key.ID]
		if len(s.byID[e.key.ID].Skills) == 0 {
			options.Log.Warn("an operator has no skill, and can be given no fixture", "place", e.place,
				"operator", e.key.ID)
		}
	}
	s.warnOfLevels()
	return append(s.rulesets, s.entries...), found.Err()
}

func (s *staff) readTable(t *table.Table) error {
	s.matrix, s.numbered = findMatrix(t, s.options), numberedColumns(t)
	var found faults.List
	if !t.Has("id", "operator", "name", "last_name") && t.Columns[0].Header != "" && s.options.Operator == "" {
		found.Add(missing(t, "id", "--operator", ""))
	}
	if !t.Has("skills", "group") && len(s.matrix)+len(s.numbered) == 0 && s.options.Group == "" {
		found.Add(missing(t, "skills", "--group", ""))
	}
	if err := found.Err(); err != nil {
		return err
	}
	s.setsRules = asksForRules(t, s.options)
	for _, field := range ruleFields() {
		if !s.setsRules {
			t.Unassign(field.Name)
		}
	}
	rota.ReportColumns(t, s.options.Log)
	for _, row := range t.Rows {
		found.Add(s.read(t, row))
	}
	return found.Err()
}

func (s *staff) warnOfLevels() {
	const smallScale = 10
	log := s.options.Log
	if s.unrated > 0 && s.options.Level == nil {
		log.Warn("skills without a level have the highest; --level sets another", "skills", s.unrated,
			"level", highestLevel)
	}
	if s.zeros > 0 {
		log.Warn("a level of 0 in a matrix is read as no skill", "cells", s.zeros)
	}
	if 0 < s.topLevel && s.topLevel <= smallScale {
		log.Warn("levels run from 0 to 100, and these may be on a smaller scale; they are kept as written, "+
			"so give the fixtures' skill on the same one", "highest", s.topLevel)
	}
}

// readRuleset defines the ruleset that the row names, or else one for the operator alone, and returns its id.
func (s *staff) readRuleset(c *cells, operator *roster.Operator) string {
	named := cmp.Or(c.Text("ruleset"), operator.Ruleset)
	if !s.setsRules {
		return named
	}
	// A row with no rules of its own only names a ruleset, or repeats its operator.
	if _, given := c.ruleset("any", ""); !given && named != "" {
		return named
	}
	ruleset, given := c.ruleset(cmp.Or(named, operator.ID+"/rules"), s.options.Preset)
	if !given {
		return named
	}
	at := slices.IndexFunc(s.rulesets, func(e entry) bool { return e.key == ruleset.Key() })
	if at < 0 {
		s.rulesets = append(s.rulesets, entry{key: ruleset.Key(), fact: ruleset, place: c.Place()})
	} else if earlier := s.rulesets[at]; earlier.fact != roster.Fact(ruleset) {
		c.fail("ruleset", fmt.Errorf("%s gives the ruleset %.40q other rules: make them agree, "+
			"or give each operator their own with --column ruleset=", earlier.place, ruleset.ID))
	}
	return ruleset.ID
}

func (s *staff) read(t *table.Table, row table.Row) error {
	c := cells{Row: row}
	name := rota.Person(row, "name")
	id := cmp.Or(c.Text("id"), c.Text("operator"), name, rota.Corner(t, row), s.options.Operator)
	if id == "" {
		return fmt.Errorf("%s: the operator is missing", row.PlaceOf("id"))
	}
	if name == "" && c.Text("operator") != id {
		name = c.Text("operator")
	}
	if s.byID[id] == nil {
		s.byID[id] = &roster.Operator{ID: id, Skills: map[string]roster.Skill{}}
		s.entries = append(s.entries, entry{key: s.byID[id].Key(), place: row.Place()})
	}
	operator := s.byID[id]
	c.agree("name", &operator.Name, name)
	c.agree("ruleset", &operator.Ruleset, s.readRuleset(&c, operator))
	c.agree("contact", &operator.Contact, c.Text("contact"))
	c.agree("timezone", &operator.Timezone, c.zoneName())

	skills, err := s.skills(&c)
	for _, group := range slices.Sorted(maps.Keys(skills)) {
		if earlier, twice := operator.Skills[group]; twice && earlier != skills[group] {
			c.fail("group", fmt.Errorf("an earlier row gives %.40q another skill in %.40q", id, group))
		}
		operator.Skills[group] = skills[group]
		s.groups.note(group, row.Place(), s.options)
	}
	return cmp.Or(c.err, err)
}

// agree sets a value that the operator's other rows must repeat or leave empty.
func (c *cells) agree(field string, value *string, cell string) {
	if *value != "" && cell != "" && *value != cell {
		c.fail(field, fmt.Errorf("%.40q differs from %.40q in the operator's earlier row", cell, *value))
	}
	*value = cmp.Or(*value, cell)
}

// zoneName is the IANA name, also for a Windows one.
func (c *cells) zoneName() string {
	if c.Text("timezone") == "" {
		return ""
	}
	zone, err := dates.LoadZone(c.Text("timezone"))
	c.fail("timezone", err)
	if err != nil {
		return ""
	}
	return zone.String()
}
