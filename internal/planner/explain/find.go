package explain

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

// FindFixture takes an id or, failing that, a name that only one fixture has, in any letter case.
func FindFixture(words describe.Words, text string) (roster.Fixture, error) {
	nameOf := func(f roster.Fixture) (string, string) { return f.Name, " " + words.Span(f.Span) }
	return find(words, "fixture", words.Problem.Fixtures, text, nameOf)
}

// FindOperator takes an id or, failing that, a name that only one operator has, in any letter case.
func FindOperator(words describe.Words, text string) (roster.Operator, error) {
	nameOf := func(o roster.Operator) (string, string) { return o.Name, "" }
	return find(words, "operator", words.Problem.Operators, text, nameOf)
}

// find suggests what holds the text, and never picks one of those: a planner's command must not strike a guess.
func find[F any](
	words describe.Words, kind string, facts map[string]F, text string, nameOf func(F) (name, detail string),
) (F, error) {
	if fact, known := facts[text]; known {
		return fact, nil
	}
	var fact, none F
	var named, alike []string
	for _, id := range slices.Sorted(maps.Keys(facts)) {
		name, detail := nameOf(facts[id])
		label := describe.Text(id)
		if name != "" {
			label += " (" + describe.Text(name) + detail + ")"
		}
		switch {
		case text == "":
		case strings.EqualFold(name, text):
			fact = facts[id]
			named = append(named, label)
		case strings.Contains(strings.ToLower(id+"\n"+name), strings.ToLower(text)):
			alike = append(alike, label)
		}
	}
	words.Most = 5
	switch {
	case len(named) == 1:
		return fact, nil
	case len(named) > 1:
		return none,
			fmt.Errorf("%q names %s, so give an id: %s", text, describe.Count(len(named), kind), words.List(named))
	case len(alike) > 0:
		return none, fmt.Errorf("no %s has the id or name %q; close to it: %s", kind, text, words.List(alike))
	}
	return none, fmt.Errorf("no %s has the id or name %q", kind, text)
}
