package importer

import (
	"cmp"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rosterd/rosterd/internal/dates"
	"github.com/rosterd/rosterd/internal/table"
	"github.com/rosterd/rosterd/roster"
)

const highestLevel = 100

// A rating is a level, and perhaps how many at once: 80, 80:2, 80/2, 80 x2, 80 (2).
const ratingPattern = `(\d{1,3})(?:[.,]0+)? ?%?(?: ?[:/x×*(,] ?x?(\d\d?)\)?)?`

var (
	rating     = regexp.MustCompile(`^` + ratingPattern + `$`)
	fraction   = regexp.MustCompile(`^\d\d?[.,]\d+$`)
	ratedGroup = regexp.MustCompile(`^(.+?)(?: ?[:=] ?` + ratingPattern + `| ?\(` + ratingPattern + `\)| ` + ratingPattern + `)$`)
	listItem   = regexp.MustCompile(`(?:[^,;|\n(]|\([^)]*\)?)+`)
	// In "soccer level" and "Parallel: soccer", one word says which half of the skill the column holds.
	skillHeader = regexp.MustCompile(`(?i)^(?:(skill|level|parallel|stufe|niveau)[\s_.:-]+(.+)|(.+?)[\s_.:(-]+(skill|level|parallel|stufe|niveau)\)?)$`)
	// Staff lists have other columns of small numbers and ticks.
	notASport = regexp.MustCompile(`(?i)(^|[\W_])(age|alter|hours?|hrs|stunden|wochenstunden|minutes|days|fte|nr|no|number|id|phone|tel|telefon|mobile|rate|` +
		`pay|wage|years?|jahre|seniority|experience|active|aktiv|total|summe|team|grade|rank|notes?|room|zip|plz)($|[\W_])|^#$`)
)

// matrixColumn is a column that is named after a group.
type matrixColumn struct {
	table.Column
	group    string
	parallel bool
	// ticks says that 1 and 0 are yes and no, since the matrix holds no other number.
	ticks bool
}

// findMatrix lists the columns of levels or ticks, in a table that names its groups nowhere else.
func findMatrix(t *table.Table, options Options) (matrix []matrixColumn) {
	if t.Has("skills", "group") {
		return nil
	}
	ticks := true
	var groups, others []string
	for _, column := range t.Columns {
		if column.Field != "" || column.Header == "" || !t.Mostly(column, func(string) bool { return true }) {
			continue
		}
		if notASport.MatchString(column.Header) || dates.HasDate(column.Header) || !slices.ContainsFunc(t.Rows, func(row table.Row) bool {
			cell := table.Decimal(row.Cells[column.Index])
			return !table.Blank(cell) && (rating.MatchString(cell) || fraction.MatchString(cell) || isYesNo(cell))
		}) {
			others = append(others, column.Header)
			continue
		}
		m := matrixColumn{Column: column, group: strings.Join(strings.Fields(column.Header), " ")}
		if parts := skillHeader.FindStringSubmatch(m.group); parts != nil {
			m.group, m.parallel = parts[2]+parts[3], strings.EqualFold(parts[1]+parts[4], "parallel")
		}
		if !m.parallel {
			ticks = ticks && !slices.ContainsFunc(t.Rows, func(row table.Row) bool { return !isYesNo(row.Cells[column.Index]) })
			groups = append(groups, m.group)
		}
		matrix = append(matrix, m)
	}
	for i := range matrix {
		matrix[i].ticks = ticks
	}
	if len(matrix) > 0 {
		options.Log.Info("taking columns for groups", "groups", strings.Join(groups, ", "), "not", strings.Join(others, ", "))
	}
	return matrix
}

// skills reads what one row says, in whichever layout.
func (s *staff) skills(c *cells, matrix []matrixColumn) (map[string]roster.Skill, error) {
	skills := map[string]roster.Skill{}
	if len(matrix) > 0 {
		return skills, s.readMatrix(c, matrix, skills)
	}
	field := "skills"
	if table.Blank(c.Get(field)) {
		field = "group"
	}
	list := c.Get(field)
	if table.Blank(list) {
		if s.options.Group != "" {
			skills[s.options.Group] = s.skill(c, "", "")
		}
		return skills, nil
	}
	if strings.HasPrefix(list, "{") {
		c.fail(field, json.Unmarshal([]byte(list), &skills))
		return skills, nil
	}
	for _, item := range listItem.FindAllString(list, -1) {
		group := strings.Join(strings.Fields(item), " ")
		var level, parallel string
		m := ratedGroup.FindStringSubmatch(group)
		switch {
		case group == "":
			continue
		// "Formula 1" is a sport, and "soccer 80" a sport and a level.
		case m != nil && (m[6] == "" || len(m[6]) > 1 && field == "skills" && !c.Column("level").Named):
			group, level, parallel = m[1], m[2]+m[4]+m[6], m[3]+m[5]+m[7]
		case field == "skills" && strings.ContainsAny(group, ":=") || isNumber(group):
			c.fail(field, fmt.Errorf("%.40q is not a skill such as soccer, soccer:80 or soccer:80:2", group))
		}
		if _, twice := skills[group]; twice {
			c.fail(field, fmt.Errorf("%.40q is there twice", group))
		}
		skills[group] = s.skill(c, level, parallel)
	}
	return skills, nil
}

func (s *staff) readMatrix(c *cells, matrix []matrixColumn, skills map[string]roster.Skill) error {
	for _, parallels := range []bool{false, true} {
		for _, column := range matrix {
			cell := table.Decimal(c.Cells[column.Index])
			if column.parallel != parallels || table.Blank(cell) {
				continue
			}
			m := rating.FindStringSubmatch(cell)
			ticked, err := table.YesNo(cell)
			switch skill, has := skills[column.group]; {
			case parallels && !has:
			case parallels:
				if skill.Parallel, err = table.Whole(cell); err != nil {
					return fmt.Errorf("%s: %w", c.PlaceIn(column.Column), err)
				}
				skills[column.group] = skill
			// Reading 0 as no skill can only leave a fixture uncovered. The other reading could roster the wrong person.
			case err == nil && !ticked:
				if cell == "0" && !column.ticks {
					s.zeros++
				}
			case m != nil && !column.ticks:
				skills[column.group] = s.skill(c, m[1], m[2])
			case err == nil:
				skills[column.group] = s.skill(c, "", "")
			default:
				return fmt.Errorf("%s: %.40q is neither a level from 0 to %d nor a tick", c.PlaceIn(column.Column), cell, highestLevel)
			}
		}
	}
	return nil
}

// skill takes what its digits leave out from the row's columns, and then from the options.
func (s *staff) skill(c *cells, level, parallel string) roster.Skill {
	var skill roster.Skill
	skill.Parallel, _ = strconv.Atoi(parallel)
	skill.Parallel = cmp.Or(skill.Parallel, c.parallel())
	var given bool
	if level != "" {
		skill.Level, _ = strconv.Atoi(level)
	} else if skill.Level, given = c.whole("level"); !given {
		s.unrated++
		if skill.Level = highestLevel; s.options.Level != nil {
			skill.Level = *s.options.Level
		}
	}
	return skill
}
