package replay

import (
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

func TestPoliciesRunSideBySide(t *testing.T) {
	options := optionsFor(t, generated(t, smallWeek))
	alone := replayed(t, options)
	reweighted := options.Ours
	reweighted.Name, reweighted.Settings.Weights = "reweighted", roster.Weights{Priority: 7}
	options.Hindsight, options.Rivals = true, append(builtIn(options.Ours), reweighted)
	result, err := Run(t.Context(), options)
	check(t, err)

	s, columns := summaryIn(t, options.Out), map[string]entry{}
	for _, e := range s.Comparison {
		columns[e.Policy] = e
		if e.Worked.Objective != float64(e.Worked.Priority-e.Worked.Penalty) || e.Worked.Shifts == 0 {
			t.Errorf("%s is not scored by our weights: %+v", e.Policy, e.Worked)
		}
		if e.Policy == nameOurs {
			continue
		}
		if own := summaryIn(t, options.Out, policiesFolder, e.Policy); own.Work != e.Worked || own.Replans.Refused > 0 {
			t.Errorf("%s: its own summary has %+v and %+v", e.Policy, own.Work, own.Replans)
		}
	}
	ours, best := columns[nameOurs], columns[nameHindsight].Worked.Objective
	switch {
	case len(columns) != 6 || ours.Worked != alone.Work:
		t.Errorf("%d columns, and ours worked %+v beside the others but %+v alone", len(columns),
			ours.Worked, alone.Work)
	case s.Hindsight.Share != ours.Worked.Objective/best || s.Hindsight.Share >= 1:
		t.Errorf("ours reached %v of hindsight, with %v of %v", s.Hindsight.Share, ours.Worked.Objective, best)
	case s.Hindsight.Bound < best || s.Hindsight.Bound > 1.1*best:
		t.Errorf("the bound is %v, and hindsight reached %v", s.Hindsight.Bound, best)
	case !strings.Contains(read(t, options.Out, reportFile), "%</strong><span>proven gap</span>"):
		t.Error("the page has no proven gap")
	case columns[nameCold].Withdrawn.Chosen < 5*max(1, ours.Withdrawn.Chosen):
		t.Errorf("cold withdrew %+v, and ours %+v", columns[nameCold].Withdrawn, ours.Withdrawn)
	case columns[namePriorityFirst].Iterations != 0 ||
		columns[namePriorityFirst].Worked.Objective >= ours.Worked.Objective:
		t.Errorf("priority-first: %+v", columns[namePriorityFirst])
	case columns[namePaper].Iterations == 0 || columns[namePaper].Iterations >= ours.Iterations:
		t.Errorf("paper ran %d iterations, and ours %d", columns[namePaper].Iterations, ours.Iterations)
	}
	var table strings.Builder
	check(t, result.WriteTable(&table))
	if !strings.Contains(strings.Join(strings.Fields(table.String()), " "),
		"ours cold paper priority-first reweighted hindsight Total priority") {
		t.Errorf("the table is\n%s", &table)
	}
	if !strings.Contains(table.String(), "more than hindsight with this staff.") {
		t.Errorf("no bound stands beside the comparison:\n%s", &table)
	}
}

func TestRivalsAreNamedOrReadFromFiles(t *testing.T) {
	load := func(path string) (Policy, error) {
		if !strings.HasSuffix(path, ".yaml") {
			return Policy{}, errors.New("no such file")
		}
		return Policy{}, nil
	}
	for words, want := range map[string]string{
		"":                     "cold paper priority-first",
		"calm.yaml":            "cold paper priority-first calm",
		"paper,cold":           "cold paper",
		"ours a/x.yaml X.yaml": "x X-2",
		"cold cold.yaml .yaml": "cold cold-2 config",
		"cool":                 "",
	} {
		rivals, err := Rivals(Policy{}, strings.Fields(words), load)
		var names []string
		for _, policy := range rivals {
			names = append(names, policy.Name)
		}
		if strings.Join(names, " ") != want || (err != nil) != (want == "") {
			t.Errorf("%q gives %q and %v, want %q", words, names, err, want)
		}
	}
}

func TestHindsightAndTheActualRosterObeyAbsencesAndExclusions(t *testing.T) {
	barred := roster.Fixture{ID: "barred", Group: "soccer", Span: hours(60, 61), Priority: 7}
	off := roster.Fixture{ID: "off", Group: "soccer", Span: hours(60, 61), Priority: 500}
	missed := roster.Fixture{ID: "missed", Group: "soccer", Span: hours(62, 64), Priority: 1000}
	options := optionsFor(t, append(oneShift(), upsert(monday, barred), upsert(monday, off), upsert(monday, missed),
		upsert(monday, roster.Exclusion{ID: "x1", Fixture: barred.ID, Operator: operator.ID}),
		upsert(monday, roster.Exclusion{ID: "x2", Fixture: off.ID}),
		upsert(hour(30), roster.Lock{ID: availability.ID}),
		upsert(hour(61), roster.Absence{ID: "ill", Operator: operator.ID, Span: hours(62, 72)}))...)
	options.Hindsight = true
	options.Actual = write(t, "plan.json", `{"shifts": [{"id": "av", "operator": "op",
		"start": "2026-03-04T10:00:00Z", "end": "2026-03-04T16:00:00Z", "fixtures": ["fx", "barred"]}]}`)
	replayed(t, options)

	hindsight := summaryIn(t, options.Out, policiesFolder, nameHindsight)
	if hindsight.Work.Priority != 90 || hindsight.Coverage.Priority != 1097 {
		t.Errorf("hindsight covers %d of %d, want 90 of 1097", hindsight.Work.Priority, hindsight.Coverage.Priority)
	}
	var broken []roster.Rule
	for _, violation := range summaryIn(t, options.Out, policiesFolder, nameActual).Violations {
		broken = append(broken, violation.Rule)
	}
	slices.Sort(broken)
	if want := []roster.Rule{roster.RuleAbsence, roster.RuleExcluded}; !slices.Equal(broken, want) {
		t.Errorf("the actual roster breaks %v, want %v", broken, want)
	}
}

func TestTheActualRosterIsJudgedByTheSameRules(t *testing.T) {
	// The operator goes home after three hours, and a fixture is cancelled once it has been watched.
	options := optionsFor(t, append(oneShift(), removal(hour(61), availability), removal(hour(70), fixture))...)
	ours := replayed(t, options)
	var worked roster.Shift
	for line := range strings.Lines(read(t, options.Out, rostersFile)) {
		if m, _ := publish.Decode([]byte(line)); m.ShiftCompleted != nil {
			worked = m.ShiftCompleted.Shift
		}
	}
	judge := func(shift roster.Shift) written {
		plan, err := json.Marshal(roster.Plan{Shifts: []roster.Shift{shift}})
		check(t, err)
		options.Actual = write(t, "plan.json", string(plan))
		replayed(t, options)
		return summaryIn(t, options.Out, policiesFolder, nameActual)
	}
	if actual := judge(worked); worked.Length() != 180 || actual.Work != ours.Work || actual.Work.Priority != 90 ||
		len(actual.Violations) > 0 {
		t.Errorf("our own %d minutes, as the actual roster, give %+v and %v; want %+v", worked.Length(), actual.Work,
			actual.Violations, ours.Work)
	}

	worked.Span, worked.Fixtures = hours(56, 66), []roster.Assignment{{ID: "fx"}, {ID: "unheard-of"}}
	var broken []roster.Rule
	for _, violation := range judge(worked).Violations {
		broken = append(broken, violation.Rule)
	}
	if want := []roster.Rule{roster.RuleOnce, roster.RuleAvailability, roster.RuleLength,
		roster.RuleBreak}; !slices.Equal(broken, want) {
		t.Errorf("it breaks %v, want %v", broken, want)
	}
}
