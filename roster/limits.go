package roster

// What a fact may hold. Each limit is far above real use, and keeps the search's arithmetic and memory bounded.
const (
	maxIDBytes   = 256
	maxNameBytes = 1024
	maxPriority  = 1_000_000
	maxLevel     = 100
	maxParallel  = 12
	maxRuleValue = 1_000_000
	firstYear    = 1971
	lastYear     = 2999

	day             Minutes = 24 * 60
	maxFixture              = 14 * day
	maxAvailability         = 92 * day
)
