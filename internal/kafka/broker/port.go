package broker

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"strconv"
	"time"
)

const acceptPause = 100 * time.Millisecond

// advertised is the address in the broker's metadata, which kfake takes from its listener.
type advertised string

func (advertised) Network() string  { return "tcp" }
func (a advertised) String() string { return string(a) }

// port is where the broker listens, from one node to the next.
type port struct {
	net.Listener
	advertised advertised
	log        *slog.Logger
}

// accept returns once the port is closed. It outlasts a shortage of file descriptors.
func (p *port) accept(serve func(net.Conn)) {
	for {
		conn, err := p.Accept()
		switch {
		case err == nil:
			serve(conn)
		case errors.Is(err, net.ErrClosed):
			return
		default:
			p.log.Warn("the embedded broker cannot accept a connection", "error", err)
			time.Sleep(acceptPause)
		}
	}
}

func listen(address, advertise string, log *slog.Logger) (*port, error) {
	host, number, err := net.SplitHostPort(address)
	if err != nil {
		return nil, fmt.Errorf("%q is not a host and port: %w", address, err)
	}
	if advertise != "" && !isHostAndPort(advertise) {
		return nil, fmt.Errorf("the address to advertise, %q, is not a host and port", advertise)
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(cmp.Or(host, "127.0.0.1"), number))
	if err != nil {
		return nil, fmt.Errorf("%w: choose another embedded.listen or, to use a Kafka that is running, set "+
			"kafka.brokers", err)
	}
	bound := listener.Addr().(*net.TCPAddr)
	if !bound.IP.IsLoopback() {
		log.Warn("the embedded broker listens beyond loopback, and has neither TLS nor passwords",
			"address", bound.String())
	}
	return &port{Listener: listener, advertised: advertised(cmp.Or(advertise, reachableAt(bound))), log: log}, nil
}

func isHostAndPort(address string) bool {
	host, port, err := net.SplitHostPort(address)
	number, _ := strconv.ParseUint(port, 10, 32)
	return err == nil && host != "" && 0 < number && number < 1<<16
}

func reachableAt(bound *net.TCPAddr) string {
	if !bound.IP.IsUnspecified() {
		return bound.String()
	}
	name, _ := os.Hostname()
	return net.JoinHostPort(cmp.Or(name, "localhost"), strconv.Itoa(bound.Port))
}
