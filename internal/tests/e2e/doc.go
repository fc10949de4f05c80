// Package e2e tests and measures the rosterd binary among real processes on loopback: Apache Kafka, the embedded
// broker, redis-server and kcat. The tests on Apache Kafka are skipped until `scripts/kafka fetch` has been run.
//
//	go test ./internal/tests/e2e                            every test; -short skips them
//	go test ./internal/tests/e2e -run ThreeBrokers          those on three nodes of Apache Kafka
//	go test ./internal/tests/e2e -run Kcat -keep DIR        also save each test's events and messages
//
// docs/performance.md has the commands for the benchmarks, and for the long runs of SIGKILLs.
package e2e
