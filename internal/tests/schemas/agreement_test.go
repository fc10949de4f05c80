package schemas

import (
	"encoding/json"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

// Each field of each event is spoilt in turn, and the schema must say what the daemon says.
func TestTheSchemasAndTheDaemonAgreeOnWhatIsValid(t *testing.T) {
	schemas, at := compile(t), time.Date(2026, 3, 2, 10, 0, 0, 0, time.UTC)
	replacements := []any{
		nil, -1, 0, 1, 1.5, 12, 13, 100, 101, 1_000_000, 1_000_001, true, "x", strings.Repeat("x", 257),
		strings.Repeat("x", 1025),
	}
	// These fields also depend on another, or on the list of time zones, which a schema cannot say.
	beyond := []string{
		"min_shift_minutes", "max_shift_minutes", "max_day_minutes", "max_week_minutes",
		"weekly_rest_minutes", "max_stretch_minutes", "timezone",
	}
	for _, fact := range everyKindOfFact(roster.Floor(at)) {
		text, err := ingest.Encode(roster.Event{Source: "/test", ID: "e1", Time: at, Key: fact.Key(), Fact: fact})
		check(t, err)
		var event map[string]any
		check(t, json.Unmarshal(text, &event))
		schema := schemas[gjson.GetBytes(text, "type").Str]
		eachField(event, func(object map[string]any, name string) {
			was := object[name]
			for _, replacement := range replacements {
				object[name] = replacement
				if replacement == nil {
					delete(object, name)
				}
				text := encode(t, event)
				_, _, refused := ingest.Decode(ingest.Record{Value: text})
				if invalid := schema.Validate(parse(t, text)); (invalid == nil) != (refused == nil) &&
					(refused == nil || !slices.Contains(beyond, name)) {
					t.Errorf("%s with %s = %.20v: the daemon says %.200v, and the schema %.400v", fact.Key().Kind, name,
						replacement, refused, invalid)
				}
			}
			object[name] = was
		})
	}
}

// A new kind of fact or field of a ruleset must come with its schema, and with its line in the docs.
func TestEveryKindAndRuleIsDescribed(t *testing.T) {
	page, err := os.ReadFile(docs + "/events.md")
	check(t, err)
	definitions, err := os.ReadFile(docs + "/schemas/definitions.json")
	check(t, err)
	var kinds []roster.Kind
	for _, fact := range everyKindOfFact(0) {
		kinds = append(kinds, fact.Key().Kind)
	}
	if !slices.Equal(kinds, roster.Kinds()) {
		t.Errorf("everyKindOfFact has %q, want %q", kinds, roster.Kinds())
	}
	ruleset := gjson.GetBytes(definitions, "definitions.ruleset.properties")
	// With a preset, a ruleset is written with every field.
	for field := range gjson.ParseBytes(encode(t, roster.Ruleset{Preset: "eu"})).Map() {
		if !ruleset.Get(field).Exists() || !strings.Contains(string(page), "`"+field+"`") {
			t.Errorf("definitions.json or events.md lacks the ruleset's %s", field)
		}
	}
	if got, want := ruleset.Get("preset.enum|@ugly").Raw, string(encode(t, roster.Presets())); got != want {
		t.Errorf("the schema has the presets %s, want %s", got, want)
	}
}

func eachField(object map[string]any, visit func(object map[string]any, name string)) {
	for _, name := range slices.Sorted(maps.Keys(object)) {
		if child, ok := object[name].(map[string]any); ok {
			eachField(child, visit)
		}
		visit(object, name)
	}
}

func TestTheExamplesInTheDocsAreValid(t *testing.T) {
	page, err := os.ReadFile(docs + "/events.md")
	check(t, err)
	schemas, examples := compile(t), regexp.MustCompile("(?s)```json\n(.*?)```").FindAllSubmatch(page, -1)
	if len(examples) == 0 {
		t.Fatal("the page has no example")
	}
	for _, example := range examples {
		text := example[1]
		name := gjson.GetBytes(text, "type").Str
		switch {
		case gjson.GetBytes(text, "shifts").Exists():
			name = "plan"
			_, err = roster.DecodePlan(text)
		case name == "":
			name = "problem"
			_, _, err = roster.DecodeProblem(text)
		case strings.HasPrefix(gjson.GetBytes(text, "source").Str, "/rosterd/"):
			_, err = publish.Decode(text)
		default:
			_, _, err = ingest.Decode(ingest.Record{Value: text})
		}
		check(t, err)
		schemas.hold(t, name, text)
	}
}
