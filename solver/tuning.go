package solver

const (
	evictionNoise  = 0.5
	refillNoise    = 0.4
	stackBonus     = 0.5
	hotShare       = 0.18
	coldShare      = 0.025
	polishHeat     = 0.06
	annealWeight   = 8.0
	repairShare    = 0.05
	publishedShare = 0.12
	polishShare    = 0.02
	focusEffort    = 3000.0
	pricesEnd      = 0.9
	priceDecay     = 0.01
	firstVacancy   = 0.15
	lastVacancy    = 0.0
	priceStep      = 0.004
	stealShare     = 0.5

	refillReach int32 = 60
	lengthBias  int32 = 120

	splitBreakChance = 30
	tournament       = 3
	mix1             = 50
	mix2             = 10
	clearMargin      = 60
	visitLength      = 8
	leastAnneal      = 1000
	polishSweeps     = 100
	annealSweeps     = 10
	leastEpoch       = 1000
	leastShared      = 12
	longestRun       = 4000
)
