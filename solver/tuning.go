package solver

// Every temperature, price and margin here is a share of the typical worth of an assignment, and
// a sweep is one move or bid for each target. So nothing depends on a problem's scale or size.

// How the budget is divided.
const (
	freshWeight    = 8.0    // a slot that is planned afresh gets the effort of this many that are polished
	leastFresh     = 1000   // iterations for each slot, below which a plan that exists is only polished
	ampleFresh     = 4000   // the same for a good plan that is not published
	roughGain      = 200    // a plan is not good if a polish gains over one part in this many
	emptyGain      = 4      // and was mostly empty if the first fill does
	repairShare    = 0.15   // for polishing a starting plan before any fresh attempt
	publishedShare = 0.12   // kept back for polishing a published plan
	polishShare    = 0.02   // for the last polish
	auctionShare   = 0.88   // of a fresh attempt, before it is settled and annealed
	focusEffort    = 3000.0 // iterations for each slot in focus, before the others get any
)

// How the threads share the work.
const (
	leastShared    = 12     // slots for each thread, below which each works on all
	mostShared     = 100000 // iterations for each slot and thread, above which separate attempts gain more
	longestAttempt = 30     // iterations for each slot, times the candidates of all slots
	longestEpoch   = 4000   // iterations between two looks at the clock and the best plan
	leastEpochs    = 50     // in an attempt
)

// The auction.
const (
	repackCost       = 9     // iterations that take as long as packing one shift
	leastSweeps      = 10    // that prices need
	mostRequired     = 75    // percent of the fixtures, above which covering them is the whole problem
	mostMisfits      = 25    // percent of the slots whose shifts need several breaks, above which packing misleads
	workloadPart     = 8     // of its weight, that the workload counts for beside the typical worth
	firstClash       = 0.035 // the penalty for each rival claim, which grows
	lastClash        = 0.55
	firstStep        = 0.012 // by which prices move in a sweep
	lastStep         = 0.022
	earlyStep        = 0.7    // added to the step, over the number of the sweep
	ampleSweeps      = 1000.0 // beyond which the steps shrink
	beamWidth        = 8
	beamMargin       = 1.2
	moveChance       = 45   // in percent, that a bid tries another start
	restChance       = 15   // in percent, that a bid keeps clear of the operator's other shifts
	restMinutes      = 10   // of rest lost, that cost as much as one rival
	shortChance      = 30   // in percent, that the bid of an irregular slot may start too late for a full shift
	frameTries       = 3    // to find a start that the rules allow
	faintShare       = 0.04 // the least that a group, or faintMinutes of work, weighs if it weighs at all
	checkpointSweeps = 16
	checkpoints      = 20 // in an auction, at most

	requiredWorth points = 16 // of a pin, and the most that a mandatory fixture is subsidised by
	subsidySweeps points = 50 // in which the subsidy on a mandatory fixture that nobody claims about triples
	faintMinutes  points = 20
	lateStart     int32  = 40 // minutes by which a shift may start too late to reach its full length
	steepestRise  int32  = 10 // rival claims that count towards a price
)

// The auction, where an operator's shifts are weighed together.
const (
	chooseChance            = 20      // in percent, that an operator's days off are chosen anew after a sweep
	chosenTogether          = 9       // slots in a row, of which every choice is tried
	withinWeekChance        = 25      // in percent, that a bid keeps to the minutes that are left in the week
	overtimeMinutes  points = 20      // over a week's limit, that cost as much as one rival
	minutesPerStep   points = 100     // whose price moves by as much as one fixture's
	steepestOvertime int32  = 120     // minutes over or under a week's limit that count towards its price
	nearby           int32  = 24 * 60 // minutes within which the operator's shifts bind the bid of a shift that is off
)

// The blend that opens an auction.
const (
	leastBlendSweeps   = 28
	blendAuctionShare  = 0.94 // stands in for auctionShare
	blendShare         = 0.85 // of the auction
	progressAtHandOver = 0.8  // that the auction goes on from, which sets its penalty on clashes
	crowding           = 0.3
	firstLoyalty       = 0.04
	lastLoyalty        = 0.32
	blendStep          = 0.06
	firstInertia       = 14.0 // times crowding
	lastInertia        = 2.5
	blendPasses        = 3 // in a sweep
	keptPackings       = 12
	blendWidth         = 12
	blendSlack         = 0.66
	blendMoveChance    = 72 // in percent
	startDraws         = 2
	wholeListChance    = 40  // in percent, that a packing is offered more than its shortlist
	wholeListSweeps    = 10  // at the start, in which every packing is
	shortlistSweeps    = 100 // for which a pick stays on the shortlist
	looseDemand        = 0.4 // below which a fixture with a price is on every shortlist

	unpricedPart points = 3 // a first price is half of what a priority has over this part of the typical worth
	markMinutes  int32  = 15
	mostMarks    int32  = 96 // between two shifts
)

// Blending again, one arc of time after another.
const (
	ampleBlendSweeps = 400 // after which the first blend leaves time for more
	leastFirstShare  = 0.4 // of a fresh attempt, that the first keeps in any case
	againSlots       = 75
	againSweeps      = 40
	againPlainSweeps = 9
	againPolish      = 80   // iterations for each slot
	againFrom        = 0.25 // the progress, which sets loyalty
	againUntil       = 0.8
	againStep        = 0.13 // stands in for blendStep, since prices have few sweeps in which to suit the arc

	incumbentPart points = 50 // of the typical worth, that is the bonus
)

// Annealing.
const (
	hotShare      = 0.2 // where an anneal under prices starts
	coolShare     = 0.05
	coldShare     = 0.025
	lenientShare  = 0.5 // of a stage, in which mandatory fixtures may push each other out
	polishHeat    = 0.05
	polishSweeps  = 300  // before a polish goes back to the best plan
	quenchSteps   = 4    // temperatures in a polish
	firstVacancy  = 0.15 // the share of the time for which prices keep a wanted fixture free
	priceStep     = 0.004
	pricesEnd     = 0.9 // the progress from which prices only decay
	priceDecay    = 0.01
	repriceSweeps = 10
)

// The moves.
const (
	visitLength       = 8   // moves on one target before the next
	tournament        = 3   // fixtures drawn for each that is forced
	polishTournaments = 2   // more of them in a polish
	stealShare        = 0.3 // of its appeal that a held fixture has in a polish
	clearMargin       = 60  // minutes that are cleared at most on each side of a forced fixture
	wholeShiftChance  = 15  // in percent
	splitBreakChance  = 30  // in percent
	mostPauses        = 3   // places that are cleared for a break, before the shift is cut short instead
	shortenChance     = 40  // in percent, that another shift gives up the hours that this one lacks
	swapDayChance     = 10  // in percent, that another shift gives way to a new one
	borrowSlots       = 4   // over the number of slots: the chance that other shifts lengthen their breaks for this one
	blameNoise        = 2.0
	mostOffered       = 127 // shifts that an evicted fixture is offered to
	evictionNoise     = 0.5
	refillNoise       = 0.4
	stackBonus        = 0.5 // for a round that can fill all its lanes

	refillReach int32 = 60  // minutes after a hole in which a fixture may start
	lengthBias  int32 = 120 // minutes added to a fixture's length in its efficiency, since short ones leave gaps
)
