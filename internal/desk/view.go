package desk

import (
	"maps"
	"strings"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/roster"
)

// View is a desk as of its last replan, for people to look at. It survives a trip through JSON.
type View struct {
	Desk     string `json:"desk"`
	Revision int64  `json:"revision"`
	horizon.Picture
	Weights   roster.Weights `json:"weights"`
	Stability Stability      `json:"stability"`
	// Planning is nil in the view of an older daemon, or of files.
	Planning *Planning `json:"planning,omitempty"`
	// Pending says that a fact has changed, and no replan or repair has been published for it yet.
	Pending bool `json:"pending"`
	// Score is that of the open days.
	Score roster.Score `json:"score"`
	// Sequences holds each operator's latest sequence.
	Sequences map[string]int64 `json:"sequences"`
	// Adoption lists what broke a rule in a roster that was adopted since the desk started.
	Adoption []roster.Violation `json:"adoption"`
	// Recent holds the latest revisions, newest first.
	Recent []Replan `json:"recent"`
	// Losses holds what events took from shifts, until a day after each is over.
	Losses []Loss `json:"losses,omitempty"`
	// LastChanges is by operator.
	LastChanges map[string]LastChange `json:"last_changes,omitempty"`
	// Rejected holds the latest rejected events, newest first.
	Rejected []Rejection `json:"rejected"`
}

// Rejection is an event that went to the rejected topic.
type Rejection struct {
	At        time.Time `json:"at"`
	Topic     string    `json:"topic"`
	Partition int       `json:"partition"`
	Offset    int64     `json:"offset"`
	Reason    string    `json:"reason"`
	// Excerpt is the start of the event's text.
	Excerpt string `json:"excerpt"`
}

const (
	recentRejections = 50
	excerptBytes     = 200
	// showEvery spaces out the views that no replan gives rise to.
	showEvery = time.Second
)

// Stored is the view of what a store holds, as of its last replan.
func Stored(settings Settings, snapshot store.Snapshot) (*View, error) {
	d := newDesk(settings, Ports{})
	if err := d.load(snapshot); err != nil {
		return nil, err
	}
	return d.view(time.Unix(0, 0)), nil
}

func (d *desk) show() {
	if d.Observer.View != nil {
		d.Observer.View(d.view(d.Now()))
	}
	d.shownAt = d.Now()
	d.viewStale = false
}

func (d *desk) showIfStale() {
	if d.viewStale && d.consuming && d.clock.Sub(d.shownAt).Abs() >= showEvery {
		d.show()
	}
}

func (d *desk) view(now time.Time) *View {
	picture := d.state.Picture(now)
	return &View{
		Desk:      d.settings.Name,
		Revision:  d.ledger.Revision,
		Picture:   picture,
		Weights:   d.settings.Weights,
		Stability: d.settings.Stability,
		Planning:  d.settings.planning(),
		Pending:   d.changePending(),
		Score:     picture.Problem.ScoreWithin(picture.Shifts, d.settings.Weights, picture.Window.Open),
		Sequences: maps.Clone(d.ledger.sequences),
		Adoption:  d.adoption,
		Recent:    d.recent.listRevisions(),
		Rejected:  d.rejected,

		Losses:      d.recent.listLosses(),
		LastChanges: d.recent.lastChangesByOperator(),
	}
}

func newRejection(record ingest.Record, reason error, at time.Time) Rejection {
	return Rejection{
		At:        at,
		Topic:     record.Partition.Topic,
		Partition: record.Partition.Number,
		Offset:    record.Offset,
		Reason:    reason.Error(),
		Excerpt:   strings.ToValidUTF8(string(record.Value[:min(len(record.Value), excerptBytes)]), "\uFFFD"),
	}
}

// newestFirst leaves the list as it is, since views share it.
func newestFirst[T any](newest T, list []T, most int) []T {
	return append([]T{newest}, list[:min(len(list), most-1)]...)
}

func (d *desk) changePending() bool {
	for _, s := range []*search{d.search, d.setAside} {
		if s != nil && !s.changedAt.IsZero() {
			return true
		}
	}
	return !d.changedAt.IsZero()
}
