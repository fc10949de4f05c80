package horizon

// Outcome is what became of one event.
type Outcome string

// The outcomes.
const (
	// OutcomeApplied changed a fact.
	OutcomeApplied Outcome = "applied"
	// OutcomeUnchanged said what was already known.
	OutcomeUnchanged Outcome = "unchanged"
	// OutcomeRepeated had the source and id of an earlier event.
	OutcomeRepeated Outcome = "repeated"
	// OutcomeStale was older than the fact's latest event.
	OutcomeStale Outcome = "stale"
	// OutcomeRejected was invalid, or past a limit.
	OutcomeRejected Outcome = "rejected"
)

// Waiting is a fact that can have no effect until another is known.
type Waiting struct {
	Kind string `json:"kind"`
	ID   string `json:"id"`
	// For says what is missing.
	For string `json:"for"`
}
