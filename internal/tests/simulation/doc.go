// Package simulation holds only tests. They run the real desk loop over a source, a store,
// a sink and a clock that fail, all from one seed, and then audit what was published: that nothing is lost, that
// each revision is legal and each change has a cause, that pay is neither too high nor too low, and that the days
// are covered. Over generated months, they also show that a rebuilt store equals the lost one. Planted flaws show that
// each audit can fail.
//
//	go test ./internal/tests/simulation -seeds 10000
//	go test ./internal/tests/simulation -seed 417 -v
//	go test ./internal/tests/simulation -run RebuiltStore -histories 300
package simulation
