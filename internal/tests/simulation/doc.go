// Package simulation holds only tests. They run the real desk loop over a source, a store,
// a sink and a clock that fail, all from one seed, and then audit what was published.
//
//	go test ./internal/tests/simulation -seeds 10000
//	go test ./internal/tests/simulation -seed 417 -v
package simulation
