// Package hours adds up a month's completed shifts from the daemon's messages.
package hours

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

// zoneReach is more than any zone's midnight lies from UTC's.
const zoneReach = 24 * time.Hour

// Book takes in messages in any order, and with any repeats.
type Book struct {
	// month is its first moment in UTC.
	month    time.Time
	accounts map[accountKey]*account
	// earliest is the time of each partition's first message.
	earliest map[ingest.Partition]time.Time
	// zone is that of the latest plan, whose time is zoneAt.
	zone   string
	zoneAt time.Time
	known  int
}

// accountKey has the source too, since each desk counts an operator's messages by itself.
type accountKey struct{ operator, source string }

type account struct {
	name   string
	nameAt int64
	seen   map[int64]sighting
	// completed holds the shifts that start in or near the month, by sequence.
	completed map[int64]publish.ShiftCompleted
	// latest is the last word on each shift that was ever in or near the month, by id.
	latest map[string]shiftState
}

type shiftState struct {
	sequence int64
	start    roster.Minute
	// open says that it is published, and not completed.
	open bool
}

type sighting struct {
	at        time.Time
	partition ingest.Partition
}

// New starts a book for a month such as 2027-03.
func New(month string) (*Book, error) {
	first, err := time.Parse("2006-01", month)
	if err != nil {
		return nil, fmt.Errorf("%.40q is not a month such as 2027-03", month)
	}
	return &Book{month: first, accounts: map[accountKey]*account{}, earliest: map[ingest.Partition]time.Time{}}, nil
}

// Add takes in a record of the rosters topic, or a line of a replay's rosters.jsonl.
func (b *Book) Add(record ingest.Record) error {
	m, err := publish.Decode(record.Value)
	if err != nil {
		return err
	}
	if first, seen := b.earliest[record.Partition]; !m.Time.IsZero() && (!seen || m.Time.Before(first)) {
		b.earliest[record.Partition] = m.Time
	}
	if plan := m.PlanPublished; plan != nil {
		b.known++
		if !m.Time.Before(b.zoneAt) {
			b.zone = plan.Window.Timezone
			b.zoneAt = m.Time
		}
	}
	operator, sequence, counted := m.Sequence()
	if !counted {
		return nil
	}
	b.known++
	key := accountKey{operator, m.Source}
	if b.accounts[key] == nil {
		b.accounts[key] = &account{
			seen: map[int64]sighting{}, completed: map[int64]publish.ShiftCompleted{}, latest: map[string]shiftState{},
		}
	}
	a := b.accounts[key]
	if first, repeat := a.seen[sequence]; repeat {
		if !first.at.Equal(m.Time) {
			return fmt.Errorf("operator %q has two different messages with the sequence %d, so these are the "+
				"messages of more than one run", operator, sequence)
		}
		return nil
	}
	a.seen[sequence] = sighting{m.Time, record.Partition}
	if m.RosterChanged != nil {
		b.noteChanges(a, m.RosterChanged)
	}
	if done := m.ShiftCompleted; done != nil && b.near().Has(done.Shift.Start) {
		done.Shift.Fixtures = nil
		a.completed[sequence] = *done
		a.note(done.Shift.ID, shiftState{sequence: sequence})
	}
	return nil
}

func (b *Book) noteChanges(a *account, changed *publish.RosterChanged) {
	if changed.Sequence > a.nameAt {
		a.name = changed.Name
		a.nameAt = changed.Sequence
	}
	isNear := func(shift *roster.Shift) bool { return shift != nil && b.near().Has(shift.Start) }
	for _, change := range changed.Changes {
		if isNear(change.Before) || isNear(change.After) {
			shift := change.Shift()
			a.note(shift.ID, shiftState{changed.Sequence, shift.Start, change.After != nil})
		}
	}
}

func (a *account) note(shift string, state shiftState) {
	if state.sequence >= a.latest[shift].sequence {
		a.latest[shift] = state
	}
}

func (b *Book) near() roster.Span {
	return roster.Span{
		Start: roster.Floor(b.month.Add(-zoneReach)), End: roster.Floor(b.month.AddDate(0, 1, 0).Add(zoneReach)),
	}
}

// in is the month in a zone.
func (b *Book) in(zone *time.Location) roster.Span {
	// It goes by noon, since a change of clocks can skip a midnight or repeat it.
	first := func(month time.Month) roster.Minute {
		return roster.DayOf(roster.Floor(time.Date(b.month.Year(), month, 1, 12, 0, 0, 0, zone)), zone).Start
	}
	return roster.Span{Start: first(b.month.Month()), End: first(b.month.Month() + 1)}
}

// Empty reports whether no record was one of the daemon's messages.
func (b *Book) Empty() bool { return b.known == 0 }

// Zone is the desk's, as its latest plan names it. It is empty where there was none.
func (b *Book) Zone() string { return b.zone }

// Row is one operator's month.
type Row struct {
	Operator, Name string
	Shifts         int
	// Length is that of the whole shifts. Unpaid is their breaks and time away, and Away the latter alone.
	Length, Unpaid, Away roster.Minutes
}

// Rows counts a whole shift in the month in which it starts. They are in order of id.
func (b *Book) Rows(zone *time.Location) []Row {
	rows := map[string]Row{}
	for _, key := range b.keys() {
		a, row := b.accounts[key], rows[key.operator]
		row.Operator = key.operator
		row.Name = cmp.Or(row.Name, a.name)
		for _, done := range a.completed {
			if b.in(zone).Has(done.Shift.Start) {
				row.Shifts++
				row.Length += done.ShiftMinutes
				row.Unpaid += done.BreakMinutes
				row.Away += done.Shift.AwayMinutes()
			}
		}
		if row.Shifts > 0 {
			rows[key.operator] = row
		}
	}
	return slices.SortedFunc(maps.Values(rows), func(a, b Row) int { return cmp.Compare(a.Operator, b.Operator) })
}

// Open counts the published shifts that start in the month and are not completed, as last night's may be on the 1st.
func (b *Book) Open(zone *time.Location) int {
	count := 0
	for _, a := range b.accounts {
		for _, shift := range a.latest {
			if shift.open && b.in(zone).Has(shift.start) {
				count++
			}
		}
	}
	return count
}

func (b *Book) keys() []accountKey {
	return slices.SortedFunc(maps.Keys(b.accounts), func(a, b accountKey) int {
		return cmp.Or(cmp.Compare(a.operator, b.operator), cmp.Compare(a.source, b.source))
	})
}

// Missing says which messages are lacking that could have completed a shift of the month. Such a message is dated in
// the month or after it. The cut partitions are those whose first records have been deleted.
func (b *Book) Missing(zone *time.Location, cut []ingest.Partition) []string {
	begins := b.in(zone).Start.Time()
	reachesBack := func(partition ingest.Partition) bool {
		first, seen := b.earliest[partition]
		return seen && first.Before(begins)
	}
	var missing []string
	for _, partition := range cut {
		if !reachesBack(partition) {
			missing = append(missing, fmt.Sprintf("partition %d no longer reaches back to the month's start", partition.Number))
		}
	}
	for _, key := range b.keys() {
		seen := b.accounts[key].seen
		last := int64(0)
		for _, sequence := range slices.Sorted(maps.Keys(seen)) {
			next := seen[sequence]
			before := next.at.Before(begins) || last == 0 && reachesBack(next.partition)
			if sequence > last+1 && !before {
				missing = append(missing, fmt.Sprintf("operator %q lacks the messages before number %d", key.operator, sequence))
				break
			}
			last = sequence
		}
	}
	return missing
}
