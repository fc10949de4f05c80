package overrule

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/roster"
)

// Match is a fixture as a planner describes it. What is left out follows from the others of its group.
type Match struct {
	Name  string `json:"name,omitempty"`
	Group string `json:"group,omitempty"`
	Start string `json:"start,omitempty"`
	// End and Length are alternatives.
	End       string `json:"end,omitempty"`
	Length    string `json:"length,omitempty"`
	Priority  *int   `json:"priority,omitempty"`
	Skill     int    `json:"skill,omitempty"`
	Parallel  int    `json:"parallel,omitempty"`
	Mandatory bool   `json:"mandatory,omitempty"`
}

// defaultPriority is for the first fixture of a group.
const defaultPriority = 100

// Add sends a new fixture, and a pin where an operator is named.
func (p Planner) Add(match Match, operator string) (Order, error) {
	f, err := p.fixtureOf(match)
	if err != nil {
		return Order{}, err
	}
	words := p.Words()
	if known, there := p.View.Problem.Fixtures[f.ID]; there {
		return Order{}, Moot(words.Dated(known) + " has been added already")
	}
	name := describe.Text(f.Name)
	order := Order{Title: name + " is added", cause: name + " was added", fixtures: []string{f.ID}}
	kind := describe.Text(f.Group)
	if f.Mandatory {
		kind += ", mandatory"
	}
	p.put(&order, "add", f, "add %s: %s, priority %d", words.Dated(f), kind, f.Priority)
	// The same match may have been added and cancelled before.
	if calledOff := (roster.Exclusion{ID: exclusionID("cancel", f.ID, "")}).Key(); p.View.Problem.Get(calledOff) != nil {
		p.remove(&order, "add", calledOff, "")
	}
	switch {
	case operator != "":
		found, err := explain.FindOperator(words, operator)
		if err != nil {
			return Order{}, err
		}
		p.put(&order, "add", roster.Pin{ID: f.ID, Operator: found.ID}, "pin it to %s", words.Operator(found.ID))
	case f.Start >= p.View.Window.Open.End:
		order.note("It lies beyond the days that are planned now, and gets a watcher when they reach it.")
	case !f.Mandatory && f.Start < p.View.Window.Open.Start:
		order.note("It starts in frozen time. To be sure of a watcher, make it mandatory or name an operator.")
	}
	return order, nil
}

func isAdded(f roster.Fixture) bool { return strings.HasPrefix(f.ID, idPrefix) }

func (p Planner) fixtureOf(match Match) (roster.Fixture, error) {
	f := roster.Fixture{
		Name: strings.TrimSpace(match.Name), Skill: match.Skill, Parallel: match.Parallel, Mandatory: match.Mandatory,
	}
	if f.Name == "" {
		return f, errors.New(`give the match a name, such as "Cup final"`)
	}
	var err error
	f.Group, err = p.findGroup(match.Group)
	if err != nil {
		return f, err
	}
	usual := p.usualOf(f.Group)
	f.Priority = *cmp.Or(match.Priority, &usual.Priority)
	f.Parallel = cmp.Or(f.Parallel, usual.Parallel)
	f.Span, err = p.spanOf(match, usual.Length())
	if err != nil {
		return f, err
	}
	if f.End <= p.minute() {
		return f, Moot(p.Words().Span(f.Span) + " is over, and the past is fixed")
	}
	f.ID = derivedID("match", f.Name, f.Group+" "+f.Start.String())
	return f, nil
}

func (p Planner) spanOf(match Match, usual roster.Minutes) (roster.Span, error) {
	if match.Start == "" {
		return roster.Span{}, errors.New(`say when the match starts, such as 15:00 or "tomorrow 18:30"`)
	}
	start, err := p.dateFlag().Start(match.Start)
	if err != nil {
		return roster.Span{}, fmt.Errorf("--start: %w", err)
	}
	length := usual
	switch {
	case match.End != "" && match.Length != "":
		return roster.Span{}, errors.New("give the match's end or its length, and not both")
	case match.End != "":
		end, wholeDay, err := p.dateFlag().End(match.End, start)
		if err != nil || wholeDay || !end.After(start) {
			return roster.Span{}, fmt.Errorf("--end: %.40q is not a time after the start, such as 17:00", match.End)
		}
		length = roster.Minutes(roster.Ceil(end) - roster.Floor(start))
	case match.Length != "":
		length, err = parseLength(match.Length)
		if err != nil {
			return roster.Span{}, fmt.Errorf("--length: %w", err)
		}
	case usual == 0:
		return roster.Span{}, errors.New("no other match of that sport says how long it lasts, so give its length")
	}
	return roster.Span{Start: roster.Floor(start), End: roster.Floor(start).Add(length)}, nil
}

// findGroup takes one in which somebody has a skill, in any letter case.
func (p Planner) findGroup(text string) (string, error) {
	var groups []string
	for _, operator := range p.View.Problem.Operators {
		for group := range operator.Skills {
			groups = append(groups, group)
		}
	}
	slices.Sort(groups)
	groups = slices.Compact(groups)
	if slices.Contains(groups, text) {
		return text, nil
	}
	for _, group := range groups {
		if strings.EqualFold(group, strings.TrimSpace(text)) {
			return group, nil
		}
	}
	known := cmp.Or(describe.Text(p.Words().List(groups)), "none yet")
	if text == "" {
		return "", fmt.Errorf("name the match's sport with --group. The operators' sports are %s", known)
	}
	return "", fmt.Errorf("nobody has a skill in %.60q. The operators' sports are %s", text, known)
}

// usualOf has the group's highest priority, and the length and parallel of its median fixture by length.
func (p Planner) usualOf(group string) roster.Fixture {
	var alike []roster.Fixture
	highest := 0
	for _, f := range p.View.Problem.Fixtures {
		if f.Group == group {
			alike = append(alike, f)
			highest = max(highest, f.Priority)
		}
	}
	if len(alike) == 0 {
		return roster.Fixture{Priority: defaultPriority}
	}
	slices.SortFunc(alike, func(a, b roster.Fixture) int {
		return cmp.Or(cmp.Compare(a.Length(), b.Length()), cmp.Compare(a.ID, b.ID))
	})
	usual := alike[len(alike)/2]
	usual.Priority = highest
	return usual
}
