package explain

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/spelling"
	"github.com/rosterd/rosterd/roster"
)

// FindFixture takes an id or, failing that, a name that only one fixture has, in any letter case.
func FindFixture(words describe.Words, text string) (roster.Fixture, error) {
	var entries []entry
	for _, id := range slices.Sorted(maps.Keys(words.Problem.Fixtures)) {
		f := words.Problem.Fixtures[id]
		entries = append(entries, entry{id, f.Name, &f.Span})
	}
	id, err := find(words, "fixture", entries, text, sameName)
	return words.Problem.Fixtures[id], err
}

// FindOperator takes an id, a name that only one operator has, or a first or last name that only one has.
func FindOperator(words describe.Words, text string) (roster.Operator, error) {
	var entries []entry
	for _, id := range slices.Sorted(maps.Keys(words.Problem.Operators)) {
		entries = append(entries, entry{id: id, name: words.Problem.Operators[id].Name})
	}
	id, err := find(words, "operator", entries, text, sameName, partOfName)
	return words.Problem.Operators[id], err
}

// entry is an operator or a fixture, as it can be asked for.
type entry struct {
	id, name string
	when     *roster.Span
}

func sameName(name, text string) bool { return spelling.Fold(name) == spelling.Fold(text) }

func partOfName(name, text string) bool {
	return strings.Contains(" "+spelling.Fold(name)+" ", " "+spelling.Fold(text)+" ")
}

// find suggests what is spelt alike, and never picks one of those: a planner's command must not strike a guess.
func find(
	words describe.Words, kind string, entries []entry, text string, ways ...func(name, text string) bool,
) (string, error) {
	if slices.ContainsFunc(entries, func(e entry) bool { return e.id == text }) {
		return text, nil
	}
	words.Most = 5
	for _, matches := range append([]func(string, string) bool{strings.EqualFold}, ways...) {
		named := slices.DeleteFunc(slices.Clone(entries), func(e entry) bool {
			return e.name == "" || !matches(e.name, text)
		})
		if len(named) == 1 {
			return named[0].id, nil
		}
		if len(named) > 1 {
			return "", fmt.Errorf("%q names %s, so give an id: %s", text, describe.Count(len(named), kind),
				labels(words, named))
		}
	}
	sameID := slices.DeleteFunc(slices.Clone(entries), func(e entry) bool { return !strings.EqualFold(e.id, text) })
	if len(sameID) == 1 {
		return sameID[0].id, nil
	}
	if alike := nearest(entries, text); len(alike) > 0 {
		return "", fmt.Errorf("no %s has the id or name %q; close to it: %s", kind, text, labels(words, alike))
	}
	return "", fmt.Errorf("no %s has the id or name %.100q", kind, text)
}

// nearest gives all that are spelt most like the text.
func nearest(entries []entry, text string) []entry {
	byGap := map[int][]entry{}
	for _, e := range entries {
		idGap, likeID := spelling.Gap(text, e.id)
		nameGap, likeName := spelling.Gap(text, e.name)
		switch {
		case likeID && (!likeName || idGap < nameGap):
			byGap[idGap] = append(byGap[idGap], e)
		case likeName:
			byGap[nameGap] = append(byGap[nameGap], e)
		}
	}
	if len(byGap) == 0 {
		return nil
	}
	return byGap[slices.Min(slices.Collect(maps.Keys(byGap)))]
}

func labels(words describe.Words, entries []entry) string {
	texts := make([]string, len(entries))
	for i, e := range entries {
		texts[i] = describe.Text(e.id)
		switch {
		case e.name != "" && e.when != nil:
			texts[i] += fmt.Sprintf(" (%s %s)", describe.Text(e.name), words.Span(*e.when))
		case e.name != "":
			texts[i] += " (" + describe.Text(e.name) + ")"
		}
	}
	return words.List(texts)
}
