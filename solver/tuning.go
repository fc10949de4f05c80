package solver

const (
	evictionNoise  = 0.5
	refillNoise    = 0.4
	stackBonus     = 0.5
	hotShare       = 0.2
	coolShare      = 0.05
	coldShare      = 0.025
	polishHeat     = 0.05
	freshWeight    = 8.0
	repairShare    = 0.15
	publishedShare = 0.12
	polishShare    = 0.02
	focusEffort    = 3000.0
	pricesEnd      = 0.9
	priceDecay     = 0.01
	firstVacancy   = 0.15
	priceStep      = 0.004
	stealShare     = 0.3
	beamMargin     = 1.2
	firstClash     = 0.04
	lastClash      = 0.4
	firstStep      = 0.015
	lastStep       = 0.02
	earlyStep      = 0.7
	auctionShare   = 0.88

	refillReach  int32 = 60
	lengthBias   int32 = 120
	lateStart    int32 = 60
	steepestRise int32 = 10
	clashOffset  int32 = 50

	splitBreakChance   = 30
	tournament         = 3
	thriftyTournaments = 2
	wholeShiftChance   = 15
	clearMargin        = 60
	visitLength        = 8
	leastFresh         = 1000
	polishSweeps       = 300
	repriceSweeps      = 10
	longestEpoch       = 4000
	leastEpochs        = 50
	leastShared        = 12
	mostShared         = 100000
	longestAttempt     = 50
	beamWidth          = 6
	repackCost         = 8
	restMinutes        = 10
	restChance         = 25
	moveChance         = 50
	leastSweeps        = 15
	mostRequired       = 4
	checkpointSweeps   = 32
	firstKind          = 0
)
