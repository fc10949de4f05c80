package horizon

import (
	"time"

	"github.com/rosterd/rosterd/roster"
)

// Recall takes in what a published message said, where the store has lost it: changes,
// completed shifts, or what is unmet. Any of the three may be nil.
func (s *State) Recall(at time.Time, changes []roster.Change, completed []roster.Shift, unmet []roster.Unmet) {
	for _, change := range changes {
		// Its id was free by then, so any completed shift of that id had been forgotten.
		s.setShift(tableCompleted, change.Shift().ID, nil)
	}
	s.publish(changes, at)
	s.noteUnsearched(changes, at)
	for _, shift := range completed {
		s.complete(shift)
	}
	if unmet != nil {
		s.progress.Unmet = unmet
	}
	s.progress.Recalled = true
	s.advance(at)
}

// DropRoster forgets every shift, so that Recall can rebuild them from the first message on.
func (s *State) DropRoster() {
	for _, table := range []string{tablePublished, tableCompleted, tableDraft, tableOriginal} {
		for id := range s.shiftTable(table) {
			s.setShift(table, id, nil)
		}
	}
	s.interrupted = nil
	s.progress = progress{}
	s.touch(recordKey{table: tableProgress})
}
