package desk

import (
	"slices"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

const (
	// maxWarnedFields bounds the names of unknown fields that are remembered as warned of.
	maxWarnedFields = 1000
	// maxFactWarnings is how many of one replan's new warnings are logged. The status has them all.
	maxFactWarnings = 20
)

// warned is what a desk has warned of since it started, so that it says each thing once.
type warned struct {
	fields map[string]bool
	// facts holds only the warnings that still apply, so it does not grow with uptime.
	facts       map[roster.Warning]bool
	weeklyLimit bool
}

func (d *desk) warnOfFields(unknown []string, event roster.Event) {
	for _, field := range unknown {
		if !d.warned.fields[field] && len(d.warned.fields) < maxWarnedFields {
			d.warned.fields[field] = true
			d.Log.Warn("ignoring an unknown field", "field", field, "source", event.Source, "event", event.ID)
		}
	}
}

func (d *desk) warnIfTooLate(event roster.Event) {
	if shift, late := d.state.TooLate(event); late {
		d.Log.Warn("an event came too late for a completed shift, whose pay stands: correct it with payroll",
			"shift", shift, "source", event.Source, "event", event.ID, "kind", event.Key.Kind, "id", event.Key.ID)
		d.journal.Doubt() // a rebuild warns of what is on no page, and payroll must not correct it twice
	}
}

func (d *desk) warnOfFacts(facts *roster.Problem) {
	present := map[roster.Warning]bool{}
	fresh := 0
	for _, warning := range facts.Warnings() {
		present[warning] = true
		if d.warned.facts[warning] {
			continue
		}
		fresh++
		if fresh <= maxFactWarnings {
			d.Log.Warn(warning.Text)
		}
	}
	if fresh > maxFactWarnings {
		d.Log.Warn("there are more warnings about facts, which rosterd status lists", "count", fresh-maxFactWarnings)
	}
	d.warned.facts = present
}

// warnOfLongWeeks looks only where a change adds work, because a week's sum needs a copy of the whole window.
func (d *desk) warnOfLongWeeks(changes []roster.Change) {
	addsWork := func(c roster.Change) bool {
		return c.After != nil && (c.Before == nil || c.After.WorkMinutes() > c.Before.WorkMinutes())
	}
	if d.warned.weeklyLimit || !slices.ContainsFunc(changes, addsWork) {
		return
	}
	picture := d.state.Picture(d.clock)
	text := describe.Words{Problem: picture.Problem}.NoWeeklyLimit(picture.Problem.Weeks(picture.Shifts))
	if text != "" {
		d.warned.weeklyLimit = true
		d.Log.Warn(text)
	}
}

func (d *desk) warnOfRevision(revision horizon.Revision) {
	if revision.Refused != nil {
		d.Log.Error("the search's plan was refused, and the repaired previous plan goes out in its place",
			"reason", revision.Refused)
	}
	for _, violation := range revision.Adoption {
		d.Log.Warn("the adopted roster broke a rule, and is repaired",
			"shift", violation.Shift, "rule", violation.Rule, "detail", violation.Detail)
	}
}
