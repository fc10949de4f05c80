package horizon

import (
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/shiftfit/repair"
	"github.com/rosterd/rosterd/roster"
)

// factChanges is what has happened to the facts since the last replan, as one replan sees it.
type factChanges struct {
	facts     *roster.Problem
	histories map[roster.Key]*factHistory
	// recalledAt is not zero after a rebuild, which reads old events again. Those up to it are no news.
	recalledAt time.Time
	// ofOperator lists the changed facts that are, or were, one operator's own. It is made on first use.
	ofOperator map[string][]roster.Key
	// ofFixture lists the changed exclusions of each fixture.
	ofFixture map[string][]roster.Key
}

// changesNow shares the state's maps, so it is good only until the next event.
func (s *State) changesNow() *factChanges {
	changes := &factChanges{facts: s.facts, histories: s.histories}
	if s.progress.Recalled {
		changes.recalledAt = s.progress.Clock
	}
	return changes
}

func (c *factChanges) index() {
	if c.ofOperator != nil {
		return
	}
	c.ofOperator = map[string][]roster.Key{}
	c.ofFixture = map[string][]roster.Key{}
	note := func(index map[string][]roster.Key, id string, key roster.Key) {
		if keys := index[id]; len(keys) == 0 || keys[len(keys)-1] != key {
			index[id] = append(keys, key)
		}
	}
	for key, history := range c.histories {
		for _, v := range history.versions {
			switch fact := v.fact.(type) {
			case roster.Availability:
				note(c.ofOperator, fact.Operator, key)
			case roster.Absence:
				note(c.ofOperator, fact.Operator, key)
			case roster.Exclusion:
				note(c.ofFixture, fact.Fixture, key)
				note(c.ofOperator, fact.Operator, key)
			}
		}
	}
}

// rulesOf names the operator and their ruleset, where those have changed.
func (c *factChanges) rulesOf(operator string) []roster.Key {
	keys := []roster.Key{
		{Kind: roster.KindOperator, ID: operator},
		{Kind: roster.KindRuleset, ID: c.facts.Operators[operator].RulesetID()},
	}
	return slices.DeleteFunc(keys, func(key roster.Key) bool { return c.histories[key] == nil })
}

// bearingOn names the changed facts that bear on a shift's legality.
func (c *factChanges) bearingOn(shift roster.Shift, now roster.Minute, grace roster.Minutes) []roster.Key {
	c.index()
	keys := c.rulesOf(shift.Operator)
	for _, key := range c.ofOperator[shift.Operator] {
		overlaps := slices.ContainsFunc(c.histories[key].versions, func(v version) bool {
			span, _ := spanOf(v.fact)
			return span.Overlaps(shift.Span)
		})
		if overlaps || key == (roster.Key{Kind: roster.KindAvailability, ID: shift.ID}) {
			keys = append(keys, key)
		}
	}
	for _, held := range shift.Fixtures {
		if held.Watched().End.Add(grace) < now {
			continue
		}
		keys = append(keys, c.ofFixture[held.ID]...)
		key := roster.Key{Kind: roster.KindFixture, ID: held.ID}
		if history := c.histories[key]; history != nil {
			was, _ := history.before().(roster.Fixture)
			is := c.facts.Fixtures[held.ID]
			mustBeWhole := is.Mandatory && !was.Mandatory && held.From != 0
			if is.Span != held.Span || is.Group != held.Group || is.Parallel < was.Parallel || mustBeWhole {
				keys = append(keys, key)
			}
		}
	}
	return keys
}

// earlierVersions gives what an operator's own facts were before their latest events.
func (c *factChanges) earlierVersions(operator string) []repair.Version {
	c.index()
	var earlier []repair.Version
	for _, key := range slices.Concat(c.rulesOf(operator), c.ofOperator[operator]) {
		versions := c.histories[key].versions
		for i, v := range versions[:len(versions)-1] {
			if versions[i+1].time.After(c.recalledAt) {
				earlier = append(earlier, repair.Version{Key: key, Fact: v.fact})
			}
		}
	}
	return earlier
}

func (c *factChanges) newPins() map[string]bool {
	pins := map[string]bool{}
	for key, history := range c.histories {
		if key.Kind == roster.KindPin && history.latest().time.After(c.recalledAt) {
			pins[key.ID] = true
		}
	}
	return pins
}

// eventsOf gives the id of the event behind each changed fact, and notes in causes what it did.
func (c *factChanges) eventsOf(keys []roster.Key, causes map[string]string) []string {
	events := map[string]bool{}
	for _, key := range keys {
		history := c.histories[key]
		if history == nil || history.latest().event == "" {
			continue
		}
		events[history.latest().event] = true
		causes[history.latest().event] = c.describe(key, history)
	}
	return append([]string{}, slices.Sorted(maps.Keys(events))...)
}
