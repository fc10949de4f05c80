package importer

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"

	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/roster"
)

var numberedHeader = regexp.MustCompile(`^(?:(skill|sport|group|sportart|gruppe)|(level|stufe|niveau)|` +
	`parallel)(\d\d?)$`)

// numberedSkill is one set of columns such as "Sport 2", "Level 2" and "Parallel 2". Only the first must be there.
type numberedSkill struct{ group, level, parallel *table.Column }

func numberedColumns(t *table.Table) (sets []*numberedSkill) {
	byNumber := map[string]*numberedSkill{}
	for _, column := range t.Columns {
		m := numberedHeader.FindStringSubmatch(table.Fold(column.Header))
		if m == nil {
			continue
		}
		set := cmp.Or(byNumber[m[3]], &numberedSkill{})
		switch byNumber[m[3]] = set; {
		case m[1] != "" && set.group == nil:
			set.group, sets = &column, append(sets, set)
		case m[1] != "" || m[2] != "":
			set.level = &column
		default:
			set.parallel = &column
		}
	}
	return sets
}

func (s *staff) readNumbered(c *cells, skills map[string]roster.Skill) error {
	for _, set := range s.numbered {
		group := c.Cells[set.group.Index]
		if table.Blank(group) {
			continue
		}
		var digits [2]string
		for i, column := range []*table.Column{set.level, set.parallel} {
			if column == nil || table.Blank(c.Cells[column.Index]) {
				continue
			}
			value, err := table.Whole(c.Cells[column.Index])
			if err != nil {
				return fmt.Errorf("%s: %w", c.PlaceIn(*column), err)
			}
			digits[i] = strconv.Itoa(value)
		}
		skills[group] = s.skill(c, digits[0], digits[1])
	}
	return nil
}
