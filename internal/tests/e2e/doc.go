// Package e2e tests and measures the rosterd binary among real processes on loopback: brokers, redis-server and kcat.
//
//	go test ./internal/tests/e2e                            every test; -short skips them
//	go test ./internal/tests/e2e -run Killed -kills 100     the long run of SIGKILLs
//	go test ./internal/tests/e2e -run Kcat -keep DIR        also save each test's events and messages
//
// docs/performance.md has the commands for the benchmarks.
package e2e
