package schemas

import (
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/kafka/kafkalog"
	"github.com/rosterd/rosterd/internal/kafka/produce"
	"github.com/rosterd/rosterd/internal/replay"
	"github.com/rosterd/rosterd/internal/sample"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/embedded"
	"github.com/rosterd/rosterd/roster"
)

func (s schemaSet) hold(t *testing.T, name string, text []byte) {
	t.Helper()
	if s[name] == nil {
		t.Fatalf("no schema is named %q", name)
	} else if err := s[name].Validate(parse(t, text)); err != nil {
		t.Fatalf("%v\nin %.2000s", err, text)
	}
}

func TestAReplaysEventsMessagesAndFilesKeepToTheSchemas(t *testing.T) {
	schemas, folder := compile(t), t.TempDir()
	problem := sample.Problem(sample.Size{Hours: 72, Availabilities: 16, Fixtures: 200, Mandatory: 0.2}, 1)
	var log strings.Builder
	closing := time.Date(2026, 3, 3, 12, 0, 0, 0, time.UTC)
	events := slices.DeleteFunc(sample.MatchDayHistory(problem, 1), func(e roster.Event) bool {
		return e.Time.After(closing)
	})
	for id, availability := range problem.Availabilities {
		events = append(events, roster.Event{Source: "/test", ID: id, Time: closing, Key: availability.Key()})
	}
	check(t, sample.WriteLog(&log, events))
	options := replay.Options{
		Log: filepath.Join(folder, "log"), Out: folder, Ours: replay.Policy{
			Settings: desk.DefaultSettings(), MaxGap: 720 * time.Hour,
		},
		Hindsight: true, HindsightIterations: 1, Progress: testkit.NoProgress{}, Logger: slog.New(slog.DiscardHandler),
	}
	least := desk.Budget{Iterations: 1}
	options.Ours.Settings.Tick = least
	options.Ours.Settings.Burst = least
	options.Ours.Settings.Roll = least
	check(t, os.WriteFile(options.Log, []byte(log.String()), 0o600))
	_, err := replay.Run(t.Context(), options)
	check(t, err)

	rosters, err := os.ReadFile(filepath.Join(folder, "rosters.jsonl"))
	check(t, err)
	for line := range strings.Lines(log.String() + string(rosters)) {
		schemas.hold(t, gjson.Get(line, "type").Str, []byte(line))
	}
	for _, part := range []string{
		"shift.completed", "plan.published", `"forced"`, `"after":null`, `"kind":"mandatory"`,
	} {
		if !strings.Contains(string(rosters), part) {
			t.Errorf("no message has %s", part)
		}
	}
	plan, err := os.ReadFile(filepath.Join(folder, "policies", "hindsight", "plan.json"))
	check(t, err)
	schemas.hold(t, "plan", plan)
	schemas.hold(t, "problem", encode(t, problem))
	whole := roster.NewProblem(everyKindOfFact(roster.Floor(closing))...)
	whole.Zone = time.FixedZone("Europe/Vienna", 3600)
	schemas.hold(t, "problem", encode(t, whole))
}

func TestADaemonsTopicsKeepToTheAsyncAPIDocument(t *testing.T) {
	schemas := compile(t)
	topics := kafkaconn.DefaultTopics()
	client := embedded.Start(t).Kafka()
	var events []roster.Event
	for _, fact := range everyKindOfFact(roster.Floor(time.Now()).Add(48 * 60)) {
		events = append(events, roster.Event{
			Source: "/test", ID: fmt.Sprint("e", len(events)), Time: time.Now(), Key: fact.Key(), Fact: fact,
		})
		if kind := fact.Key().Kind; kind != roster.KindShift {
			events = append(events, roster.Event{
				Source: "/test", ID: fmt.Sprint("e", len(events)), Time: time.Now(),
				Key: roster.Key{Kind: kind, ID: "other"},
			})
		}
	}
	check(t, client.EnsureTopics(t.Context(), kafkaconn.TopicSettings{}, topics.All()...))
	check(t, produce.New(client, topics).Events(t.Context(), events...))

	allowed, seen := channels(t), map[string]bool{}
	readAll := func(names ...string) {
		check(t, kafkalog.Range(t.Context(), client, names, time.Time{}, time.Time{},
			func(record ingest.Record, _ time.Time) error {
				name, text := gjson.GetBytes(record.Value, "type").Str, record.Value
				if record.Partition.Topic == topics.Rejected {
					headers := map[string]string{}
					for _, header := range record.Headers {
						headers[header.Key] = string(header.Value)
					}
					name, text = "rejected-headers", encode(t, headers)
				}
				if !slices.Contains(allowed[record.Partition.Topic], name) {
					t.Fatalf("the document has no %q on %s", name, record.Partition.Topic)
				}
				schemas.hold(t, name, text)
				seen[name] = true
				return nil
			}))
	}
	if readAll(topics.Input()...); len(seen) != len(allowed[topics.Fixtures]) {
		t.Errorf("sent %v, and the document has %q", seen, allowed[topics.Fixtures])
	}
	_, err := client.Write(t.Context(), topics.Fixtures, time.Now(),
		[]kafkaconn.Message{{Value: []byte("not an event")}})
	check(t, err)
	testkit.Eventually(t, "a roster and a rejected event are out", func() bool {
		readAll(topics.Rosters, topics.Rejected)
		return seen["roster.changed"] && seen["plan.published"] && seen["rejected-headers"]
	})
}

// everyKindOfFact sets every field of every fact, for one shift.
func everyKindOfFact(start roster.Minute) []roster.Fact {
	hours := roster.Span{Start: start, End: start.Add(480)}
	fixture := roster.Fixture{
		ID: "fx", Group: "soccer", Span: roster.Span{Start: start, End: start.Add(90)},
		Priority: 50, Skill: 60, Parallel: 2, Mandatory: true, Follows: "earlier", Name: "Cup final",
	}
	shift := roster.Shift{ID: "av", Operator: "op", Span: hours,
		Breaks:   []roster.Span{{Start: start.Add(180), End: start.Add(210)}},
		Fixtures: []roster.Assignment{fixture.Assignment()}}
	shift.Away = []roster.Span{{Start: start.Add(300), End: start.Add(330)}}
	shift.Fixtures[0].From, shift.Fixtures[0].Until = start.Add(5), start.Add(60)
	rules, _ := roster.PresetRules("de")
	ownRules := map[string]int{
		"rest_minutes": 600, "long_break_after_minutes": 500, "long_break_total_minutes": 45,
		"max_stretch_minutes": 360,
	}
	return []roster.Fact{
		roster.Ruleset{ID: "days", Rules: rules, Preset: "de"},
		roster.Operator{
			ID: "op", Skills: map[string]roster.Skill{"soccer": {Level: 70, Parallel: 2}}, Ruleset: "days",
			Name: "Day desk", Timezone: "Europe/Vienna", Contact: "extension 12",
		},
		roster.Availability{ID: "av", Operator: "op", Span: hours, Rules: ownRules},
		fixture, roster.Pin{ID: "fx", Operator: "op"},
		roster.Absence{ID: "away", Operator: "op", Span: shift.Away[0], Reason: "appointment"},
		roster.Exclusion{ID: "never", Fixture: "fx", Operator: "another", Start: start},
		roster.Lock{ID: "av"},
		roster.AdoptedShift{Shift: shift, Plan: "week-10", PlanShifts: 1},
	}
}
