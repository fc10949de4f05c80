package solver

var (
	evictionNoise    = 0.5
	splitBreakChance = 30
	refillReach      = int32(60)
	refillNoise      = 0.4
	stackBonus       = 0.3
	lengthBias       = int32(60)
	hotShare         = 0.35
	coldShare        = 0.05
)
