package shiftfit

import "github.com/rosterd/rosterd/roster"

// ruleAcross is a rule that ties one operator's shifts together.
type ruleAcross struct {
	name roster.Rule
	// reach is the longest gap between two shifts across which the rule can bind. It is 0 where the rule is off.
	// It decides how much history the daemon keeps. Add clockChange where the rule counts local days or weeks.
	reach func(*roster.Rules) roster.Minutes
	// limit says what the other shifts leave to one that starts between r.firstStart and r.lastStart, through
	// r.limitWork, r.limitEnd and r.limitCount. For a single start it must be exact. For several it may state only
	// what holds for all of them; the more it states, the quicker the search, but to state nothing is always right.
	// It must keep the later shifts legal too, and judge no period in which every shift has begun (r.begun, and coming
	// for the others). r.dayOf, r.weekOf and r.zone give the operator's local time.
	limit func(r *Room)
	// words describe a breach, given its amount and the limit. They are minutes unless counted is set.
	words   string
	counted bool
}

// rulesAcross are the rules across shifts beside rest. The search, the repair and the explanations know them only
// through this table. A new rule needs an entry and a function here, and its own code in the checker and in solver/mip.
var rulesAcross = []ruleAcross{
	{
		name: roster.RuleDay, limit: limitDay, words: "would be at %s of %s in 24 hours",
		reach: func(r *roster.Rules) roster.Minutes { return ifSet(r.MaxDay, day) },
	},
	{
		name: roster.RuleWeek, limit: limitWeek, words: "would be at %s of %s this week",
		reach: func(r *roster.Rules) roster.Minutes { return ifSet(r.MaxWeek, week+clockChange) },
	},
	{
		name: roster.RuleWeeklyRest, limit: limitWeeklyRest, words: "would go %s of at most %s without a weekly rest",
		reach: func(r *roster.Rules) roster.Minutes { return ifSet(r.WeeklyRest, max(week, r.WeeklyRest)) },
	},
	{
		name: roster.RuleDaysInARow, limit: limitDaysInARow, words: "would work %s days in a row, and may work %s",
		counted: true,
		reach: func(r *roster.Rules) roster.Minutes {
			return ifSet(r.MaxConsecutiveDays, roster.Minutes(r.MaxConsecutiveDays+1)*day+clockChange)
		},
	},
}

// rest is not in the table, since it is always on and Room.Narrow applies it once for all starts.
var rest = ruleAcross{name: roster.RuleRest, words: "would have %s of rest, and needs %s", limit: limitRest}

// clockChange is more than any zone puts its clocks back by for the winter.
const clockChange = 3 * 60

func ifSet[T ~int | ~int64](limit T, reach roster.Minutes) roster.Minutes {
	if limit <= 0 {
		return 0
	}
	return reach
}

func limitRest(r *Room) {
	if r.lastStart < r.restedAt() {
		gap := Span{r.endBefore(), r.lastStart}
		r.limitEnd(0, gap, gap.Length(), r.rest)
	}
	for _, next := range r.after() {
		gap := Span{r.end, next.Start}
		r.limitEnd(next.Start-next.rest, gap, gap.Length(), next.rest)
	}
}

// limitDay caps the work in the 24 hours from the shift's start, and from the start of each shift just before it.
func limitDay(r *Room) {
	most := minutesOf(r.rules.MaxDay)
	r.limitWork(Span{r.firstStart, r.firstStart + day}, most)
	for _, earlier := range r.before() {
		if earlier.Start+day > r.lastStart {
			r.limitWork(Span{earlier.Start, earlier.Start + day}, most)
		}
	}
}

// limitWeek caps the work in each week that the shift can reach.
func limitWeek(r *Room) {
	for at := r.lastStart; at < r.lastStart+minutesOf(r.rules.MaxShift); {
		period := r.weekOf(at)
		r.limitWork(period, minutesOf(r.rules.MaxWeek))
		at = max(period.End, at+1)
	}
}

// limitWeeklyRest keeps each run of shifts with no weekly rest in it short enough. The shift joins the run before
// it unless it starts late enough, and the run after it unless it ends early enough. So the latest start is the best.
func limitWeeklyRest(r *Room) {
	gap := minutesOf(r.rules.WeeklyRest)
	most := week - gap
	start := r.lastStart
	before := r.before()
	for i := len(before) - 1; i >= 0 && start-before[i].End < gap; i-- {
		start = before[i].Start
	}
	after := r.after()
	var end int32 // of the run after, as far as it is judged
	for i := 0; i < len(after) && (i == 0 || after[i].Start-after[i-1].End < gap); i++ {
		if after[i].coming {
			end = after[i].End
		}
	}
	if end > 0 && end-start > most {
		r.limitEnd(after[0].Start-gap, Span{start, end}, end-start, most)
	}
	if !r.begun {
		r.limitEnd(start+most, Span{start, r.end}, r.end-start, most)
	}
}

// limitDaysInARow counts the days on which shifts start, up to the last in the row whose shift has not begun.
func limitDaysInARow(r *Room) {
	today := r.dayOf(r.firstStart)
	if r.dayOf(r.lastStart) != today {
		return
	}
	first, row := today, Span{r.lastStart, r.end}
	before := r.before()
	for i := len(before) - 1; i >= 0 && r.dayOf(before[i].Start) >= first-1; i-- {
		first, row.Start = r.dayOf(before[i].Start), before[i].Start
	}
	last, judged := today, !r.begun
	for _, next := range r.after() {
		if r.dayOf(next.Start) > last+1 {
			break
		}
		last, row.End = r.dayOf(next.Start), next.End
		judged = next.coming
	}
	if judged {
		r.limitCount(row, last-first+1, minutesOf(roster.Minutes(r.rules.MaxConsecutiveDays)))
	}
}
