package importer

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/roster"
)

var (
	fraction = regexp.MustCompile(`^\d\d?[.,]\d+$`)
	// In "soccer level" and "Parallel: soccer", one word says which half of the skill the column holds.
	skillHeader = regexp.MustCompile(`(?i)^(?:(skill|level|parallel|stufe|niveau)[\s_.:-]+(.+)|` +
		`(.+?)[\s_.:(-]+(skill|level|parallel|stufe|niveau)\)?)$`)
	// Staff lists have other columns of small numbers and ticks.
	notASport = regexp.MustCompile(`(?i)(^|[\W_])(age|alter|hours?|hrs|stunden|wochenstunden|minutes|days|fte|` +
		`nr|no|number|id|phone|tel|telefon|mobile|rate|` +
		`pay|wage|years?|jahre|seniority|experience|active|aktiv|total|summe|team|grade|rank|notes?|room|zip|` +
		`plz)($|[\W_])|^#$`)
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
	if t.Has("skills", "group") || numberedColumns(t) != nil {
		return nil
	}
	ticks := true
	var groups, others []string
	for _, column := range t.Columns {
		if column.Field != "" || column.Header == "" || !t.Mostly(column, func(string) bool { return true }) {
			continue
		}
		if notASport.MatchString(column.Header) || dates.HasDate(column.Header) ||
			!slices.ContainsFunc(t.Rows, func(row table.Row) bool {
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
			ticks = ticks && !slices.ContainsFunc(t.Rows, func(row table.Row) bool {
				return !isYesNo(row.Cells[column.Index])
			})
			groups = append(groups, m.group)
		}
		matrix = append(matrix, m)
	}
	for i := range matrix {
		matrix[i].ticks = ticks
	}
	if len(matrix) > 0 {
		options.Log.Info("taking columns for groups", "groups", strings.Join(groups, ", "),
			"not", strings.Join(others, ", "))
	}
	return matrix
}

func (s *staff) readMatrix(c *cells, skills map[string]roster.Skill) error {
	for _, parallels := range []bool{false, true} {
		for _, column := range s.matrix {
			cell := table.Decimal(c.Cells[column.Index])
			if column.parallel != parallels || table.Blank(cell) {
				continue
			}
			m := rating.FindStringSubmatch(cell)
			ticked, err := table.YesNo(cell)
			switch skill, has := skills[column.group]; {
			case parallels && !has:
			case parallels:
				skill.Parallel, err = table.Whole(cell)
				if err != nil {
					return fmt.Errorf("%s: %w", c.PlaceIn(column.Column), err)
				}
				skills[column.group] = skill
			// Reading 0 as no skill can only leave a fixture uncovered. The other reading could roster the wrong
			// person.
			case err == nil && !ticked:
				if cell == "0" && !column.ticks {
					s.zeros++
				}
			case m != nil && !column.ticks:
				skills[column.group] = s.skill(c, m[1], m[2])
			case err == nil:
				skills[column.group] = s.skill(c, "", "")
			default:
				return fmt.Errorf("%s: %.40q is neither a level from 0 to %d nor a tick", c.PlaceIn(column.Column),
					cell, highestLevel)
			}
		}
	}
	return nil
}
