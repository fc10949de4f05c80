package kafkatest

import (
	"flag"
	"testing"
)

// RunManyAtOnce is the TestMain of a package whose tests mostly wait for
// timeouts, so that they need not take turns on a machine with few cores.
func RunManyAtOnce(m *testing.M) {
	_ = flag.Set("test.parallel", "8") // package testing defines it, and the command line still outranks this
	m.Run()
}
