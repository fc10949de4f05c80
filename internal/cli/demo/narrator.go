package demo

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/term"

	"github.com/rosterd/rosterd/internal/cli/remote"
	"github.com/rosterd/rosterd/internal/daemon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

const (
	// mostChanges is how many of a revision's changes are spelled out.
	mostChanges = 4
	// remindEvery is how many revisions it takes for the board's address to scroll out of sight.
	remindEvery = 3
	// margin is as wide as a time of day and its gap.
	margin = "          "
)

// narrator writes what happens for a person to read.
type narrator struct {
	out io.Writer
	// gone is called when a write fails.
	gone     func()
	http     string
	location *time.Location
	// names holds every fact seen, so that a cancelled fixture keeps its name.
	names *roster.Problem
	// awaited says that a change has been announced and not yet answered.
	awaited bool
}

func newNarrator(out io.Writer, gone func(), http string, location *time.Location) *narrator {
	return &narrator{out: out, gone: gone, http: remote.Dialable(http), location: location, names: roster.NewProblem()}
}

func (n *narrator) words(view *desk.View) describe.Words {
	for _, fact := range view.Problem.Facts() {
		n.names.Put(fact)
	}
	return describe.Words{Location: n.location, Problem: n.names, Most: 2}
}

func (n *narrator) introduce(week *roster.Problem, broker, topic string) {
	n.write("", "", fmt.Sprintf("A generated week: %d operators, %d availabilities and %d fixtures. Times are in %s.",
		len(week.Operators), len(week.Availabilities), len(week.Fixtures), n.location))
	n.write("", "", "")
	n.write("Board     ", margin, "http://"+n.http)
	n.write("Try       ", margin, "On the board, click the name of somebody on duty, and then Off sick.")
	n.write("Status    ", margin, "rosterd status --http-listen "+n.http)
	n.write("Messages  ", margin, "kcat -C -b "+remote.Dialable(broker)+" -t "+topic)
	n.write("Stop      ", margin, "Ctrl-C. Nothing is left behind.")
	n.announce("The week comes in as events")
}

func (n *narrator) giveWay() {
	n.write(margin, margin, fmt.Sprintf("That change was yours, so the demo makes none for %.0f minutes",
		plannersTurn.Minutes()))
}

func (n *narrator) announce(news string) {
	n.awaited = true
	n.write("", "", "")
	n.stamped(news)
}

func (n *narrator) tell(r replan, answered bool) {
	awaited := n.awaited
	n.awaited = awaited && !answered
	switch {
	case r.Revision == 0 && awaited && answered:
		n.stamped("Nobody's roster needs to change")
		return
	case r.Revision == 0:
		return
	case !awaited:
		n.write("", "", "")
	}
	open := daemon.Summarise(r.view)
	n.stamped(fmt.Sprintf("Revision %d changes %s; %d of %d open fixtures are covered",
		r.Revision, describe.Count(len(r.Changes), "shift"), open.Score.Assigned, open.Fixtures))
	words := n.words(r.view)
	for i, change := range causeFirst(r.Changes) {
		if i == mostChanges {
			n.write(margin, margin, fmt.Sprintf("and %d more", len(r.Changes)-i))
			break
		}
		n.write(margin, margin+"  ", words.Line(change, r.Causes))
	}
	if r.Revision%remindEvery == 1 {
		n.write(margin, margin, "See the roster at http://"+n.http)
	}
}

// causeFirst puts the shifts that an event took away before those that make up for them.
func causeFirst(changes []roster.Change) []roster.Change {
	rank := func(c roster.Change) int {
		switch {
		case c.After == nil:
			return 0
		case c.Reason == roster.ReasonForced:
			return 1
		}
		return 2
	}
	return slices.SortedStableFunc(slices.Values(changes), func(a, b roster.Change) int {
		return cmp.Compare(rank(a), rank(b))
	})
}

func (n *narrator) stamped(text string) {
	n.write(time.Now().In(n.location).Format(time.TimeOnly)+"  ", margin, text)
}

func (n *narrator) write(lead, indent, text string) {
	width := 0
	if file, ok := n.out.(*os.File); ok {
		width, _, _ = term.GetSize(int(file.Fd())) // 0 where it is no terminal
	}
	if _, err := io.WriteString(n.out, wrap(lead, indent, describe.Text(text), width)); err != nil {
		n.gone()
	}
}

// wrap breaks between words. A width of 0 is no limit.
func wrap(lead, indent, text string, width int) string {
	var lines strings.Builder
	line := lead
	for i, word := range strings.Fields(text) {
		switch {
		case i == 0:
			line += word
		case width > 0 && utf8.RuneCountInString(line+word)+1 >= width:
			lines.WriteString(line + "\n")
			line = indent + word
		default:
			line += " " + word
		}
	}
	return lines.String() + line + "\n"
}
