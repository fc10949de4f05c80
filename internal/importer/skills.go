package importer

import (
	"cmp"
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/roster"
)

const highestLevel = 100

// A rating is a level, and perhaps how many at once: 80, 80:2, 80/2, 80 x2, 80 (2).
const ratingPattern = `(\d{1,3})(?:[.,]0+)? ?%?(?: ?[:/x×*(,] ?x?(\d\d?)\)?)?`

var (
	rating     = regexp.MustCompile(`^` + ratingPattern + `$`)
	ratedGroup = regexp.MustCompile(`^(.+?)(?: ?[:=] ?` + ratingPattern + `| ?\(` + ratingPattern + `\)| ` +
		ratingPattern + `)$`)
	slashBetween = regexp.MustCompile(`/ ?(\pL)`)
	listItem     = regexp.MustCompile(`(?:[^,;|\n(]|\([^)]*\)?)+`)
)

// skills reads what one row says, in whichever layout.
func (s *staff) skills(c *cells) (map[string]roster.Skill, error) {
	skills := map[string]roster.Skill{}
	if len(s.matrix) > 0 {
		return skills, s.readMatrix(c, skills)
	} else if len(s.numbered) > 0 {
		return skills, s.readNumbered(c, skills)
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
	if field == "skills" {
		list = slashBetween.ReplaceAllString(list, ";$1")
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
		case field == "skills" && strings.ContainsAny(group, ":=") || table.IsNumber(group):
			c.fail(field, fmt.Errorf("%.40q is not a skill such as soccer, soccer:80 or soccer:80:2", group))
		}
		if _, twice := skills[group]; twice {
			c.fail(field, fmt.Errorf("%.40q is there twice", group))
		}
		skills[group] = s.skill(c, level, parallel)
	}
	return skills, nil
}

// skill takes what its digits leave out from the row's columns, and then from the options.
func (s *staff) skill(c *cells, level, parallel string) roster.Skill {
	var skill roster.Skill
	skill.Parallel, _ = strconv.Atoi(parallel)
	skill.Parallel = cmp.Or(skill.Parallel, c.parallel())
	given := level != ""
	if given {
		skill.Level, _ = strconv.Atoi(level)
	} else {
		skill.Level, given = c.whole("level")
	}
	if given {
		s.topLevel = max(s.topLevel, skill.Level)
		return skill
	}
	s.unrated++
	skill.Level = highestLevel
	if s.options.Level != nil {
		skill.Level = *s.options.Level
	}
	return skill
}
