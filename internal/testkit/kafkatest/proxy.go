package kafkatest

import (
	"encoding/binary"
	"io"
	"net"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kbin"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// Proxied is a cluster whose brokers can be made to treat rosterd's client as Apache Kafka would, where kfake does
// not. Other clients always reach kfake itself.
type Proxied struct {
	*Cluster

	mu    sync.Mutex
	hooks []*Hook
}

// Hook answers a request in a broker's place. It may call next for the broker's own answer. Nil hangs up.
type Hook func(call *Call, next func() kmsg.Response) kmsg.Response

// Call is one request to one broker.
type Call struct {
	Node    int32
	Request kmsg.Request
	// Connected is when its connection was opened.
	Connected time.Time
	// Mute is how long the broker reads nothing from the connection after its answer.
	Mute time.Duration
}

// StartProxied is Start with a proxy before each broker.
func StartProxied(t testing.TB, options ...kfake.Opt) *Proxied {
	t.Helper()
	p := &Proxied{}
	var nodes int32
	listen := func(network, address string) (net.Listener, error) {
		listener, err := net.Listen(network, address)
		nodes++
		return proxyListener{listener, p, nodes - 1}, err
	}
	p.Cluster = Start(t, append(options, kfake.ListenFn(listen))...)
	p.Intercept(p.passToController)
	return p
}

// Intercept puts a hook before those that there are, until it is removed.
func (p *Proxied) Intercept(hook Hook) (remove func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.hooks = slices.Concat([]*Hook{&hook}, p.hooks)
	return func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.hooks = slices.DeleteFunc(slices.Clone(p.hooks), func(other *Hook) bool { return other == &hook })
	}
}

type proxyListener struct {
	net.Listener
	proxy *Proxied
	node  int32
}

func (l proxyListener) Accept() (net.Conn, error) {
	client, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	near, far := net.Pipe()
	go func() {
		l.relay(client, near)
		_ = client.Close()
		_ = near.Close()
	}()
	return far, nil
}

func (l proxyListener) relay(client, broker net.Conn) {
	connected := time.Now()
	for {
		frame := readFrame(client)
		if frame == nil {
			return
		}
		call := &Call{Node: l.node, Connected: connected}
		answer := l.proxy.answer(call, frame, broker)
		if answer == nil || !writeFrame(client, answer) {
			return
		}
		time.Sleep(call.Mute)
	}
}

func (p *Proxied) answer(call *Call, frame []byte, broker net.Conn) []byte {
	forward := func() []byte {
		if !writeFrame(broker, frame) {
			return nil
		}
		return readFrame(broker)
	}
	header := kbin.Reader{Src: frame}
	call.Request = kmsg.RequestForKey(header.Int16())
	call.Request.SetVersion(header.Int16())
	correlation := header.Int32()
	client := header.NullableString()
	if client == nil || *client != "rosterd" || call.Request.ReadFrom(header.Src) != nil {
		return forward()
	}
	next := func() kmsg.Response {
		response := call.Request.ResponseKind()
		data := forward()
		if data == nil || response.ReadFrom(data[4:]) != nil {
			return nil
		}
		return response
	}
	p.mu.Lock()
	hooks := p.hooks
	p.mu.Unlock()
	for _, hook := range slices.Backward(hooks) {
		inner := next
		next = func() kmsg.Response { return (*hook)(call, inner) }
	}
	response := next()
	if response == nil {
		return nil
	}
	response.SetVersion(call.Request.GetVersion())
	return response.AppendTo(kbin.AppendInt32(nil, correlation))
}

// readFrame returns nil once the connection has ended.
func readFrame(from io.Reader) []byte {
	var size uint32
	if binary.Read(from, binary.BigEndian, &size) != nil {
		return nil
	}
	frame := make([]byte, size)
	if _, err := io.ReadFull(from, frame); err != nil {
		return nil
	}
	return frame
}

func writeFrame(to io.Writer, frame []byte) bool {
	_, err := to.Write(kbin.AppendBytes(nil, frame))
	return err == nil
}
