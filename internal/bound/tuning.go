package bound

// These decide how soon the bound gets tight. None can make it wrong.
// Heat, tolerance and overshoot are shares of the typical worth of a fixture.
const (
	// DefaultPasses are enough for prices to settle at any size.
	DefaultPasses = 100
	// fewestPasses is how many a time limit should leave room for, however hard one shift is.
	fewestPasses = 5

	firstPrice = 0.4 // of a lot's worth in the best hands
	firstHeat  = 0.15
	cooling    = 6.0 // the last heat is the first over the square of one more than this
	nearBest   = 6.0 // times the heat, that a column may be behind the best and still count
	poolSize   = 60

	stepsInPass  = 25
	momentum     = 0.7
	lotPace      = 0.1 // times the heat, that a price moves for each unit of excess demand
	markPace     = 0.01
	steepestRise = 3.0 // times the supply, of excess demand that counts

	toleranceShare = 0.1  // of the heat, by which a shift's bound may pass the best shift that is known
	overshoot      = 0.05 // by which a block's bound is proved lower than is needed, to save proving it again
)
