package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/replay/chart"
	"github.com/rosterd/rosterd/internal/replay/tally"
)

// breakdown is a list of horizontal bars.
type breakdown struct {
	Title, Note string
	Bars        []bar
	Legend      []swatch
}

type bar struct {
	Label, Text string
	Parts       []part
}

type part struct {
	Percent float64
	Colour  string
}

var causeLegend = []swatch{{forcedColour, "forced"}, {chosenColour, "chosen"}}

func coverBar(label string, c tally.Cover) bar {
	return bar{
		label, whole(c.Covered) + " of " + whole(c.Fixtures), []part{
			{chart.Tenths(100 * tally.Share(c.Covered, c.Fixtures)), chart.Palette[0]},
		},
	}
}

func splitBar(label string, s tally.Split, longest int) bar {
	return bar{label, whole(s.Forced + s.Chosen), []part{
		{chart.Tenths(100 * tally.Share(s.Forced, longest)), forcedColour}, {
			chart.Tenths(100 * tally.Share(s.Chosen, longest)), chosenColour,
		},
	}}
}

func (r *Report) byPriority(mostBars int) breakdown {
	b, covers := breakdown{Title: "Fixtures covered, by priority"}, r.Ours.Total.Coverage.ByPriority
	priorities := slices.Sorted(maps.Keys(covers))
	slices.Reverse(priorities)
	for band := range slices.Chunk(priorities, max(1, (len(priorities)+mostBars-1)/mostBars)) {
		var sum tally.Cover
		for _, priority := range band {
			sum = sum.Plus(covers[priority])
		}
		label := whole(band[0])
		if len(band) > 1 {
			label = whole(band[len(band)-1]) + " to " + label
		}
		b.Bars = append(b.Bars, coverBar(label, sum))
	}
	if late := r.Ours.Total.Coverage.Late; late.Fixtures > 0 {
		b.Note = fmt.Sprintf("Announced or moved when their start was already frozen: %s, of which %s covered.",
			describe.Count(late.Fixtures, "fixture"), whole(late.Covered))
	}
	return b
}

func (r *Report) byGroup(mostBars int) breakdown {
	b := breakdown{Title: "Fixtures covered, by group"}
	covers := r.Ours.Total.Coverage.ByGroup
	groups := r.groupsBySize()
	var rest tally.Cover
	for i, group := range groups {
		if i < mostBars-1 || len(groups) == mostBars {
			b.Bars = append(b.Bars, coverBar(describe.Text(group), covers[group]))
		} else {
			rest = rest.Plus(covers[group])
		}
	}
	if rest.Fixtures > 0 {
		b.Bars = append(b.Bars, coverBar(fmt.Sprintf("%d others", len(groups)-len(b.Bars)), rest))
	}
	return b
}

func (r *Report) byNotice() breakdown {
	b := breakdown{
		Title: "Notice that changes gave", Note: "From the message to the first minute that it alters.",
		Legend: causeLegend,
	}
	bands, longest := r.Ours.Total.Changes.Notice.Bands, 0
	for _, band := range bands {
		longest = max(longest, band.Forced+band.Chosen)
	}
	for i, band := range bands {
		label := fmt.Sprintf("%d h or more", band.FromHours)
		if i+1 < len(bands) {
			label = fmt.Sprintf("%d to %d h", band.FromHours, bands[i+1].FromHours)
		}
		b.Bars = append(b.Bars, splitBar(label, band.Split, longest))
	}
	return b
}

func (r *Report) byOperator() breakdown {
	b := breakdown{
		Title: "Operators disturbed most often", Note: "Messages that changed a published shift.", Legend: causeLegend,
	}
	all := r.Ours.Total.Changes.ByOperator
	disturbed := func(id string) int { return all[id].Messages.Forced + all[id].Messages.Chosen }
	ids := slices.SortedFunc(maps.Keys(all), func(a, b string) int {
		return cmp.Or(cmp.Compare(disturbed(b), disturbed(a)), cmp.Compare(a, b))
	})
	for _, id := range ids[:min(len(ids), len(r.Ours.Total.Changes.Notice.Bands))] {
		if disturbed(id) > 0 {
			b.Bars = append(b.Bars, splitBar(describe.Text(id), all[id].Messages, disturbed(ids[0])))
		}
	}
	if len(b.Bars) > 0 {
		b.Note += fmt.Sprintf(" The median operator got %s.", whole(disturbed(ids[len(ids)/2])))
	}
	return b
}
