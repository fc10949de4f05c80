package daemon

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/roster"
)

func TestStatusGivesHoursAndWarnsOnceOfNoWeeklyLimit(t *testing.T) {
	monday := time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)
	hours := func(from, to roster.Minutes) roster.Span {
		return roster.Span{Start: roster.Floor(monday).Add(from * 60), End: roster.Floor(monday).Add(to * 60)}
	}
	rules, _ := roster.PresetRules("eu")
	rules.TargetWeek = 40 * 60
	facts := roster.NewProblem(
		roster.Ruleset{ID: "eu", Rules: rules},
		roster.Operator{ID: "a", Name: "Early desk"}, roster.Operator{ID: "b"},
		roster.Operator{ID: "c", Ruleset: "eu"}, roster.Operator{ID: "off", Ruleset: "eu"},
		roster.Availability{ID: "weekend", Operator: "c", Span: hours(120, 168)},
	)
	var shifts []roster.Shift
	for operator, length := range map[string]roster.Minutes{"a": 9, "b": 10, "c": 5} {
		for day := range roster.Minutes(6) {
			span := hours(24*day, 24*day+length)
			shifts = append(shifts, roster.Shift{ID: fmt.Sprint(operator, day), Operator: operator, Span: span})
		}
	}
	friday := monday.AddDate(0, 0, 4)
	picture := horizon.Picture{
		At: friday, Window: horizon.DefaultSettings().WindowAt(friday), Problem: facts, Shifts: shifts,
	}
	got := Status{Desks: []DeskStatus{{Roster: Summarise(&desk.View{Picture: picture})}}}.String()
	for _, want := range []string{`
  this week b           60 h
            Early desk  54 h
            c           30 h of 48 h, target 40 h
            off         0 h of 48 h, target 40 h
`,
		"b works 60 h in one week (2 operators pass 48 h), and no weekly limit is set",
		"(at, de, eu, uk)",
		`availability "weekend" lasts 48 hours, but holds only one shift`,
	} {
		if strings.Count(got, want) != 1 {
			t.Errorf("want %q once in\n%s", want, got)
		}
	}
}
