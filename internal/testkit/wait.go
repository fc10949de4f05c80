package testkit

import (
	"net"
	"testing"
	"time"
)

// Patience is how long Eventually waits. A package's TestMain may lengthen it.
var Patience = time.Minute

// Eventually waits until the condition holds. After Patience it fails the test, and names what it waited for.
func Eventually(t testing.TB, what string, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(Patience); !condition(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// FreeAddress is a port on loopback that nothing listens on, as host:port.
func FreeAddress(t testing.TB) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = listener.Close() }()
	return listener.Addr().String()
}
