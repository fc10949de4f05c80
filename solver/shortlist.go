package solver

// shortlist speeds up a packing by leaving out the candidates that the slot has not picked lately, unless they are in
// want of claims. The zero shortlist leaves out none.
type shortlist struct {
	pickedIn []int32 // by candidate: the last sweep in which it was picked
	loose    []bool  // by round
	// since is the first sweep whose picks count, or 0 to list all.
	since, sweep int32
}

func (l *shortlist) lacks(candidate, round int32) bool {
	return l.since > 0 && l.pickedIn[candidate] < l.since && !l.loose[round]
}

func (l *shortlist) note(candidate int32) {
	if l.pickedIn != nil {
		l.pickedIn[candidate] = l.sweep
	}
}
