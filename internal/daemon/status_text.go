package daemon

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/roster"
)

const (
	// mostListed is how many items of each list the text names. The JSON has them all.
	mostListed = 5
	// nameWidth is the most that names are padded to, so that one long name does not push every line aside.
	nameWidth = 30
)

// String is the status for a terminal.
func (s Status) String() string {
	var text statusText
	if s.Ready {
		text.line("ready")
	} else {
		text.line("not ready")
	}
	for _, service := range s.Services {
		if service.Up {
			text.line("%s: up", service.Name)
		} else {
			text.line("%s: down: %s", service.Name, service.Error)
		}
	}
	for _, d := range s.Desks {
		text.line("")
		text.line("desk %s: %s since %s", d.Name, d.State, d.Since.Format(time.RFC3339))
		if d.Error != "" {
			text.line("  error     %s", d.Error)
		}
		if d.State != StateStandby {
			var lag int64
			for _, partition := range d.Lag {
				lag += partition.Records
			}
			text.line("  backlog   %s to read, %s to send",
				describe.Count(int(lag), "event"), describe.Count(d.Outbox, "message"))
		}
		if d.Roster != nil {
			text.roster(d.Roster)
		}
	}
	return text.String()
}

type statusText struct{ strings.Builder }

func (t *statusText) line(format string, args ...any) {
	t.WriteString(describe.Text(fmt.Sprintf(format, args...)) + "\n")
}

func (t *statusText) roster(r *RosterStatus) {
	var words describe.Words
	words.Location, _ = time.LoadLocation(r.Window.Timezone) // nil is UTC
	if r.LastReplan.IsZero() {
		t.line("  revision  %d", r.Revision)
	} else {
		at := roster.Floor(r.LastReplan)
		t.line("  revision  %d, last planned on %s at %s", r.Revision, words.Day(at), words.Clock(at))
	}
	window, open := r.Window.Span, r.Window.Open
	t.line("  window    %s to %s in %s, open from %s %s to the end of %s",
		words.Day(window.Start), words.Day(window.End-1), r.Window.Timezone,
		words.Day(open.Start), words.Clock(open.Start), words.Day(open.End-1))
	t.line("  facts     %d fixtures, operators, availabilities and the like are known", r.Facts)
	// The hours may fill a terminal, so what is urgent comes after them.
	t.hours(r.Hours)
	t.coverage(r)
	t.attention(r, words)
	t.list("waiting", len(r.Waiting), func(i int) string {
		return fmt.Sprintf("%s %s has no effect until rosterd is sent %s", r.Waiting[i].Kind, r.Waiting[i].ID, r.Waiting[i].For)
	})
	t.list("rejected", len(r.Rejected), func(i int) string {
		event := r.Rejected[i]
		return fmt.Sprintf("%s (topic %s, partition %d, offset %d)",
			event.Reason, event.Topic, event.Partition, event.Offset)
	})
	t.list("warnings", len(r.Warnings), func(i int) string { return r.Warnings[i] })
}

func (t *statusText) coverage(r *RosterStatus) {
	if r.Coverage == nil {
		t.line("  open days %s", explain.Coverage{
			Fixtures: r.Fixtures, Covered: r.Score.Assigned, Priority: r.Priority, CoveredPriority: r.Score.Priority,
		})
		return
	}
	if r.Coverage.Today != nil {
		t.line("  today     %s", r.Coverage.Today)
	}
	t.line("  open days %s", r.Coverage.Open)
}

// attention makes do with what is unmet where the daemon is older than this command.
func (t *statusText) attention(r *RosterStatus, words describe.Words) {
	if r.Coverage == nil {
		t.list("unmet", len(r.Unmet), func(i int) string {
			return fmt.Sprintf("%s %s: %s", r.Unmet[i].Kind, r.Unmet[i].Fixture, r.Unmet[i].Reason)
		})
		return
	}
	t.list("attention", len(r.Attention), func(i int) string {
		concern := r.Attention[i]
		return fmt.Sprintf("%s (%s): %s", concern.Name, words.Span(concern.Span), concern.Text)
	})
}

// hours has a line for every operator, with whoever works most first.
func (t *statusText) hours(weeks []explain.OperatorWeek) {
	name := func(week explain.OperatorWeek) string { return cmp.Or(week.Name, week.Operator) }
	width := 0
	for _, week := range weeks {
		width = max(width, min(nameWidth, utf8.RuneCountInString(name(week))))
	}
	label := "this week"
	mostFirst := func(a, b explain.OperatorWeek) int { return cmp.Compare(b.Work, a.Work) }
	for _, week := range slices.SortedStableFunc(slices.Values(weeks), mostFirst) {
		t.line("  %-9s %-*s  %s", label, width, name(week), describe.Week(week.Week))
		label = ""
	}
}

func (t *statusText) list(label string, count int, item func(int) string) {
	if count == 0 {
		t.line("  %-9s none", label)
	}
	for i := range min(count, mostListed) {
		t.line("  %-9s %s", label, item(i))
		label = ""
	}
	if count > mostListed {
		t.line("  %-9s and %d more, which --json lists", "", count-mostListed)
	}
}

// share counts nothing to cover as all covered, so that an empty window raises no alert.
func share(part, whole int) float64 {
	if whole == 0 {
		return 1
	}
	return float64(part) / float64(whole)
}
