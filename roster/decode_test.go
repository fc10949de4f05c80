package roster

import (
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"testing"
)

const sampleProblem = `{
"rulesets": [{"id": "east", "rest_minutes": 720}],
"operators": [{"id": "op", "ruleset": "east", "skills": {"soccer": {"level": 80, "parallel": 3}},
  "timezone": "Asia/Manila"}],
"availabilities": [{"id": "av", "operator": "op", "start": "2026-03-02T09:00:01+01:00", "end": "2026-03-02T17:00:59Z",
  "rules": {"max_shift_minutes": 300}}],
"fixtures": [{"id": "fx", "group": "soccer", "start": "2026-03-02t10:00:59z", "end": "2026-03-02T11:00:00.001Z",
  "priority": 5.0, "follows": null, "venue": "x"}],
"pins": [{"id": "fx", "operator": "op"}]
}`

const samplePlan = `{"shifts": [{"id": "av", "operator": "op",
 "start": "2026-03-02T09:00:00Z", "end": "2026-03-02T13:00:00Z", "breaks": null,
 "fixtures": ["a", {"id": "b"},
  {"id": "fx", "group": "soccer", "start": "2026-03-02T10:00:00Z", "end": "2026-03-02T11:01:00Z"}]}]}`

func TestDecodeProblemRoundsAndFillsInDefaults(t *testing.T) {
	p, unknown, err := DecodeProblem([]byte(sampleProblem))
	if err != nil {
		t.Fatal(err)
	}
	if got := p.Availabilities["av"].Span; got != span(801, 1700) {
		t.Errorf("seconds must round an availability inward, and gave %v", got)
	}
	if got, want := p.Fixtures["fx"],
		(Fixture{ID: "fx", Group: "soccer", Span: span(1000, 1101), Priority: 5, Parallel: 1}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	want := DefaultRules()
	want.Rest, want.MaxShift = 720, 300
	if got, _ := p.RulesOf(p.Availabilities["av"]); got != want {
		t.Errorf("rules: got %+v, want %+v", got, want)
	}
	if !slices.Equal(unknown, []string{"fixture.venue"}) {
		t.Errorf("unknown fields: %v", unknown)
	}
}

func TestAnEmptyProblemIsValid(t *testing.T) {
	for _, text := range []string{`{}`, `{"operators": [], "availabilities": [], "fixtures": []}`} {
		if p, _, err := DecodeProblem([]byte(text)); err != nil || len(p.Facts()) > 0 {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestABadProblemNamesTheRecordAndField(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{
			`"priority": 5.0`, `"priority": 5.5`,
			`fixtures[0] (id "fx"): priority: must be a whole number from 0 to 1000000, not 5.5`,
		},
		{`"priority": 5.0`, `"priority": "5"`, `priority: must be a whole number`},
		{`"priority": 5.0,`, ``, `fixtures[0] (id "fx"): priority: missing`},
		{`"priority": 5.0`, `"priority": 5, "priority": 6`, `priority: given twice`},
		{`"follows": null`, `"follows": "fx"`, `follows: a fixture cannot follow itself`},
		{`"follows": null`, `"mandatory": "yes"`, `mandatory: must be true or false, not "yes"`},
		{`"follows": null`, `"parallel": 13`, `parallel: must be a whole number from 1 to 12`},
		{`"id": "fx", "group"`, `"id": 7, "group"`, `fixtures[0]: id: must be text, not 7`},
		{
			`"id": "fx", "group"`, `"id": "` + strings.Repeat("x", 257) + `", "group"`,
			`id: is 257 bytes long, and the limit is 256`,
		},
		{`t10:00:59z`, `T10:00:59`, `start: "2026-03-02T10:00:59" is not an RFC 3339 time`},
		{`03-02T11:00:00.001Z`, `03-02T09:00:00Z`, `end: 2026-03-02T09:00:00Z is not after the start`},
		{`03-02T11:00:00.001Z`, `04-02T09:00:00Z`, `end: is over 14 days after the start`},
		{
			`"level": 80`, `"level": 101`,
			`operators[0] (id "op"): skills.soccer.level: must be a whole number from 0 to 100`,
		},
		{`{"level": 80, "parallel": 3}`, `80`, `skills.soccer: must be an object, not 80`},
		{`Asia/Manila`, `Mars/Olympus`, `timezone: "Mars/Olympus" is not a time zone`},
		{`"ruleset": "east"`, `"ruleset": "west"`, `operator "op": ruleset: "west" is not among the rulesets`},
		{
			`"operator": "op", "start"`, `"operator": "po", "start"`,
			`availability "av": operator: "po" is not among the operators`,
		},
		{
			`"max_shift_minutes": 300`, `"max_shift_minutes": -1`,
			`availabilities[0] (id "av"): rules.max_shift_minutes: must be`,
		},
		{
			`"rest_minutes": 720`, `"max_shift_minutes": 200`,
			`rulesets[0] (id "east"): min_shift_minutes: 240 is above max_shift_minutes, 200`,
		},
		{
			`{"id": "fx", "operator": "op"}`, `{"id": "fx", "operator": "op"}, {"id": "fx", "operator": "op"}`,
			`pins[1] (id "fx"): id: pins[0] has the same`,
		},
		{`{"id": "fx", "operator": "op"}`, `null`, `pins[0]: must be an object, not null`},
		{`"fixtures"`, `"matches"`, `fixtures: missing`},
		{`"venue": "x"`, `"venue": "x",`, `line 8: not valid JSON`},
		{`"venue": "x"`, "\"venue\": \"K\xf6ln\"", `line 8: the text is not UTF-8`},
	} {
		_, _, err := DecodeProblem([]byte(strings.Replace(sampleProblem, c.old, c.new, 1)))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestDecodePlanTakesBareIDs(t *testing.T) {
	shifts, err := DecodePlan([]byte(samplePlan))
	want := Shift{
		ID: "av", Operator: "op", Span: span(900, 1300),
		Fixtures: append(bare("a", "b"), Assignment{ID: "fx", Group: "soccer", Span: span(1000, 1101)}),
	}
	if err != nil || len(shifts) != 1 || !shifts[0].Equal(want) {
		t.Errorf("got %v, %v", shifts, err)
	}
	for old, want := range map[string]string{
		`13:00:00Z`: `shifts[0] (id "av"): end: must be a whole minute`,
		`"a"`:       `shifts[0] (id "av"): fixtures[0]: must be text`,
		`"shifts"`:  `shifts: missing`,
	} {
		bad := map[string]string{`13:00:00Z`: `13:00:30Z`, `"a"`: `1`, `"shifts"`: `"plan"`}[old]
		if _, err := DecodePlan([]byte(strings.Replace(samplePlan, old, bad, 1))); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// Whatever is accepted must be written and read again as the same facts.
func FuzzDecodeProblem(f *testing.F) {
	f.Add([]byte(sampleProblem))
	f.Add([]byte(`{"operators": [{"id": "\u0000", "skills": {}}], "availabilities": [], "fixtures": []}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		p, _, err := DecodeProblem(data)
		if err != nil {
			return
		}
		written, err := json.Marshal(p)
		if err != nil {
			t.Fatal(err)
		}
		if again, _, err := DecodeProblem(written); err != nil || !reflect.DeepEqual(p, again) {
			t.Fatalf("%s came back as %v, %v", written, again, err)
		}
	})
}

// Whatever is accepted must be judged without a panic, and be written and read again as the same shifts.
func FuzzDecodePlan(f *testing.F) {
	f.Add([]byte(samplePlan))
	p, _, _ := DecodeProblem([]byte(sampleProblem))
	f.Fuzz(func(t *testing.T, data []byte) {
		shifts, err := DecodePlan(data)
		if err != nil {
			return
		}
		p.Check(p.Resolve(shifts))
		written, err := json.Marshal(Plan{
			Shifts: shifts, Score: p.Score(shifts, DefaultWeights()), Unmet: p.Unmet(shifts, Always()),
		})
		if err != nil {
			t.Fatal(err)
		}
		if again, err := DecodePlan(written); err != nil || !slices.EqualFunc(shifts, again, Shift.Equal) {
			t.Fatalf("%s came back as %v, %v", written, again, err)
		}
	})
}
