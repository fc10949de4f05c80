package importer

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rosterd/rosterd/internal/importer/calendar"
	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/roster"
)

const (
	firstNameHeaders = "given name, forename, vorname"
	lastNameHeaders  = "surname, family name, nachname, familienname"
)

func operatorFields() []table.Field {
	return []table.Field{
		{Name: "id", Headers: operatorIDHeaders},
		{Name: "operator"},
		{Name: "name", Headers: personHeaders},
		{Name: "first_name", Headers: firstNameHeaders},
		{Name: "last_name", Headers: lastNameHeaders},
		{Name: "skills", Headers: "sports, groups, sportarten, gruppen, qualifications, qualifikationen, fähigkeiten, kenntnisse"},
		{Name: "group", Headers: "sport, sportart, gruppe, discipline, disziplin", Vague: "skill, qualifikation", Fits: isWords},
		{Name: "level", Headers: "skill level, skill, proficiency, rating, niveau, stufe, qualifikation"},
		{Name: "parallel", Headers: "max parallel, at once, gleichzeitig"},
		{Name: "ruleset", Headers: "rules, regelwerk, regelsatz"},
		{Name: "timezone", Headers: "tz, zeitzone", Vague: "zone", Fits: dates.IsZone},
	}
}

// person is the cell that names somebody, with their first name where that has a column of its own.
func (c *cells) person(field string) string {
	whole, first, last := c.text(field), c.text("first_name"), c.text("last_name")
	if header := table.Fold(c.Column(field).Header); whole != "" && (header != "name" || last != "" || first == "") {
		return whole
	}
	return strings.TrimSpace(first + " " + cmp.Or(last, whole))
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
}

func operators(data []byte, options Options) ([]entry, error) {
	if calendar.Is(data) {
		return nil, errors.New("a calendar holds no operators: import a table with their skills")
	}
	tables, err := readTables(data, options, operatorFields(), "operator", "staff", "skill", "people", "mitarbeiter", "personal")
	if err != nil {
		return nil, err
	}
	s := staff{options: options, byID: map[string]*roster.Operator{}, groups: spellings{}}
	var faults faults
	for _, t := range tables {
		s.matrix, s.numbered = findMatrix(t, options), numberedColumns(t)
		switch {
		case !t.Has("id", "operator", "name", "last_name") && t.Columns[0].Header != "" && options.Operator == "":
			return nil, t.Missing("id", "--operator")
		case !t.Has("skills", "group") && len(s.matrix)+len(s.numbered) == 0 && options.Group == "":
			return nil, t.Missing("skills", "--group")
		}
		reportColumns(t, options)
		for _, row := range t.Rows {
			faults.add(s.read(t, row))
		}
	}
	for i, e := range s.entries {
		if s.entries[i].fact = *s.byID[e.id]; len(s.byID[e.id].Skills) == 0 {
			options.Log.Warn("an operator has no skill, and can be given no fixture", "place", e.place, "operator", e.id)
		}
	}
	if s.unrated > 0 && options.Level == nil {
		options.Log.Warn("skills without a level have the highest; --level sets another", "skills", s.unrated, "level", highestLevel)
	}
	if s.zeros > 0 {
		options.Log.Warn("a level of 0 in a matrix is read as no skill", "cells", s.zeros)
	}
	return s.entries, faults.err()
}

func (s *staff) read(t *table.Table, row table.Row) error {
	c := cells{Row: row}
	name := c.person("name")
	id := cmp.Or(c.text("id"), c.text("operator"), name, cornerCell(t, row), s.options.Operator)
	if id == "" {
		return fmt.Errorf("%s: the operator is missing", row.PlaceOf("id"))
	}
	if name == "" && c.text("operator") != id {
		name = c.text("operator")
	}
	if s.byID[id] == nil {
		s.byID[id] = &roster.Operator{ID: id, Skills: map[string]roster.Skill{}}
		s.entries = append(s.entries, entry{id: id, place: row.Place()})
	}
	operator := s.byID[id]
	c.agree("name", &operator.Name, name)
	c.agree("ruleset", &operator.Ruleset, c.text("ruleset"))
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
	if c.text("timezone") == "" {
		return ""
	}
	zone, err := dates.LoadZone(c.text("timezone"))
	if c.fail("timezone", err); err != nil {
		return ""
	}
	return zone.String()
}
