package report

import (
	"cmp"
	"embed"
	"fmt"
	"html/template"
	"io"

	"github.com/rosterd/rosterd/internal/bound"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/replay/tally"
)

// How many unmet fixtures or broken rules the page names, and how many groups or priorities. The summary holds the
// rest.
const mostListed, coverageBars = 20, 11

//go:embed page.html page.css
var assets embed.FS

// page is all that the template shows.
type page struct {
	Log, Dates, Timezone, Day string
	Events                    string
	Tiles                     []tile
	Charts                    []figure
	Columns                   []heading
	Rows                      []row
	Breakdowns                []breakdown
	Timelines                 []timeline
	Groups                    []swatch
	Lists                     []list
	Weeks                     weekTable
}

// tile is a headline figure.
type tile struct{ Figure, Label, Detail string }

type heading struct {
	Name, About, Colour string
	Ours                bool
}

type list struct {
	Title string
	Items []string
	More  int
}

// WriteHTML writes one page that holds no script and fetches nothing.
func (r *Report) WriteHTML(out io.Writer) error {
	templates, err := template.ParseFS(assets, "page.html", "page.css")
	if err != nil {
		return err
	}
	events := r.Ours.Total.Events
	p := page{
		Log: describe.Text(r.Log), Timezone: r.Location.String(),
		Day: r.Shown.Start.Time().In(r.Location).Format("Monday 2 January 2006"),
		Events: fmt.Sprintf("%s events: %s rejected, %s repeated, %s stale", whole(events.Read), whole(events.Rejected),
			whole(events.Repeated), whole(events.Stale)),
		Tiles: r.tiles(), Rows: r.comparison(), Lists: r.lists(), Weeks: r.weekTable(),
		Charts: []figure{
			r.tradeOff(), r.coverageByDay(),
			r.changesByDay("Assignments withdrawn, by day", func(d Day) tally.Split { return d.Withdrawn }),
			r.changesByDay("Messages that changed a published shift, by day", func(d Day) tally.Split {
				return d.Messages
			}),
		},
		Breakdowns: []breakdown{r.byPriority(coverageBars), r.byGroup(coverageBars), r.byNotice(), r.byOperator()},
	}
	if days := r.Ours.rosteredDays(); len(days) > 0 {
		p.Dates = reformat(days[0].Date, "2 January 2006") + " to " + reformat(days[len(days)-1].Date, "2 January 2006")
	}
	if r.Ours.Total.Coverage.Fixtures > 0 {
		p.Timelines, p.Groups = r.timelines()
	}
	for _, c := range r.Columns() {
		p.Columns = append(p.Columns, heading{c.Name, c.About, r.colourOf(c), c == r.Ours})
	}
	return templates.ExecuteTemplate(out, "page.html", p)
}

func (r *Report) tiles() []tile {
	total := r.Ours.Total
	var tiles []tile
	if base := r.baseline(); base != nil && base.Total.Work.Objective > 0 {
		tiles = append(tiles, tile{
			english.Sprintf("%+.1f%%", 100*(total.Work.Objective/base.Total.Work.Objective-1)), "in value",
			english.Sprintf("against %s: %+d fixtures, %+.1f%% hours", base.Name,
				total.Work.Assigned-base.Total.Work.Assigned,
				100*(tally.Share(int(total.Work.ShiftMinutes), int(base.Total.Work.ShiftMinutes))-1)),
		})
	}
	if r.ShareOfHindsight(r.Hindsight) > 0 {
		tiles = append(tiles, tile{
			percent(r.ShareOfHindsight(r.Ours)), "of hindsight", "which knew every sick call and late fixture",
		})
		if gap, known := r.Proof.Gap(r.Hindsight.Total.Work.Objective); known {
			detail := "no plan for the final facts can beat hindsight by more"
			if len(r.Proof.LeftOut) > 0 {
				detail += "; the real gap may be far less"
			}
			tiles = append(tiles, tile{bound.Percent(gap), "proven gap", detail})
		}
	}
	cover, changes := total.Coverage, total.Changes
	mandatory := ""
	if cover.Mandatory.Fixtures > 0 {
		mandatory = fmt.Sprintf("; %s of %s mandatory", whole(cover.Mandatory.Covered), whole(cover.Mandatory.Fixtures))
	}
	return append(tiles,
		tile{
			percentOf(cover.CoveredPriority, cover.Priority), "of priority covered",
			whole(cover.Covered) + " of " + whole(cover.Fixtures) + " fixtures" + mandatory,
		},
		tile{whole(cover.Abandoned), "abandoned",
			"while they ran; " + whole(cover.HandedOver) + " handed over and " + whole(cover.JoinedLate) +
				" joined late"},
		tile{percentOf(changes.Withdrawn.Total, total.Work.Assigned), "withdrawn",
			"of the assignments worked: " + whole(changes.Withdrawn.Forced) + " forced and " +
				whole(changes.Withdrawn.Chosen) + " chosen"},
		tile{fmt.Sprintf("%.1f", tally.Share(changes.Messages.Forced+changes.Messages.Chosen, total.Work.Shifts)),
			"changes for each shift",
			"median notice: " + median(changes.Notice.Forced) + " if forced, " + median(changes.Notice.Chosen) +
				" if chosen"},
	)
}

// baseline is what a team would do without the daemon: what it really did, or else the policy with no search.
func (r *Report) baseline() *Column {
	for _, c := range r.Columns() {
		if c == r.Actual || c.ByHand {
			return c
		}
	}
	return nil
}

func (r *Report) lists() []list {
	var lists []list
	add := func(title string, items []string) {
		if len(items) == 0 {
			return
		}
		l := list{Title: title, More: max(0, len(items)-mostListed)}
		for _, item := range items[:len(items)-l.More] {
			l.Items = append(l.Items, describe.Text(item))
		}
		lists = append(lists, l)
	}
	words := describe.Words{Location: r.Location}
	var warnings []string
	if long := words.NoWeeklyLimit(r.Ours.Total.Weeks); long != "" {
		warnings = append(warnings, long)
	}
	for _, warning := range r.Ours.Total.Warnings {
		warnings = append(warnings, warning.Text)
	}
	add("Warnings", warnings)
	var missed []string
	for _, unmet := range r.Ours.Total.Coverage.UnmetMandatory {
		missed = append(missed, fmt.Sprintf("%s, %s at %s: %s", cmp.Or(unmet.Name, unmet.Fixture),
			words.Day(unmet.Start), words.Clock(unmet.Start),
			cmp.Or(unmet.Reason, "it was never in the window")))
	}
	add("Mandatory fixtures that nobody watched to their end", missed)
	if r.Actual != nil {
		broken := make([]string, len(r.Actual.Violations))
		for i, violation := range r.Actual.Violations {
			broken[i] = violation.String()
		}
		add("Rules that the actual roster broke", broken)
	}
	return lists
}
