package tally

import (
	"maps"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// Notice is the time from a change being published to the first instant that it alters.
type Notice struct {
	Planned Spread `json:"planned"`
	Forced  Spread `json:"forced"`
	Chosen  Spread `json:"chosen"`
	Bands   []Band `json:"bands"`
}

// Spread sums up the notice that the changes of one cause gave.
type Spread struct {
	Changes int            `json:"changes"`
	Least   roster.Minutes `json:"least_minutes"`
	Median  roster.Minutes `json:"median_minutes"`

	byMinutes map[roster.Minutes]int // bounded by the window's length, however many changes there are
}

// Band counts the changes that gave at least so many hours of notice, and less than the next band's.
type Band struct {
	FromHours int `json:"from_hours"`
	Split
}

func newNotice() Notice {
	return Notice{
		Bands: []Band{
			{FromHours: 0}, {FromHours: 2}, {FromHours: 12}, {FromHours: 24}, {FromHours: 48}, {FromHours: 72},
		},
	}
}

func (n *Notice) spreads() []*Spread {
	return []*Spread{planned: &n.Planned, chosen: &n.Chosen, forced: &n.Forced}
}

func (n *Notice) count(c cause, notice roster.Minutes) {
	spread := n.spreads()[c]
	if spread.byMinutes == nil {
		spread.byMinutes = map[roster.Minutes]int{}
	}
	spread.Changes++
	spread.byMinutes[notice]++

	band := len(n.Bands) - 1
	for int(notice/60) < n.Bands[band].FromHours {
		band--
	}
	n.Bands[band].add(c, 1)
}

func (n *Notice) finish() {
	for _, spread := range n.spreads() {
		below := 0
		for _, notice := range slices.Sorted(maps.Keys(spread.byMinutes)) {
			if below == 0 {
				spread.Least = notice
			}
			below += spread.byMinutes[notice]
			if 2*below >= spread.Changes {
				spread.Median = notice
				break
			}
		}
		spread.byMinutes = nil
	}
}
