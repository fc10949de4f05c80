package kafkaconn

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/segmentio/kafka-go/sasl"
	"github.com/segmentio/kafka-go/sasl/plain"
	"github.com/segmentio/kafka-go/sasl/scram"

	"github.com/rosterd/rosterd/internal/files"
)

// The timeouts that apply where a Config has none.
const (
	// DefaultRequestTimeout outlasts the 9 s that a cluster takes to replace a dead broker.
	DefaultRequestTimeout = 15 * time.Second
	// DefaultSessionTimeout is just over the 6 s that brokers demand by default.
	DefaultSessionTimeout = 7 * time.Second
)

// Config says how to reach a cluster.
type Config struct {
	// Brokers are hosts and ports. Any one that answers is enough.
	Brokers  []string
	ClientID string
	TLS      files.TLS
	SASL     SASL
	// RequestTimeout is the longest wait for one answer. A wait that the broker has asked for does not count.
	RequestTimeout time.Duration
	// SessionTimeout is how long a consumer group keeps a member that has fallen silent.
	SessionTimeout time.Duration
}

// SASL is in use where a mechanism is named: plain, scram-sha-256, scram-sha-512 or oauthbearer.
type SASL struct {
	Mechanism          string
	Username, Password string
	OAuth              OAuth
}

// Check refuses settings that are incomplete or would have no effect. It connects to nothing.
func (s SASL) Check() error {
	_, err := s.load()
	return err
}

func (s SASL) load() (sasl.Mechanism, error) {
	byToken := strings.EqualFold(s.Mechanism, "oauthbearer")
	switch {
	case s == SASL{}:
		return nil, nil
	case s.Mechanism == "":
		return nil, errors.New("kafka.sasl.mechanism: is needed for the other kafka.sasl settings to count")
	case byToken && s.Username+s.Password != "":
		return nil, errors.New("kafka.sasl.username, kafka.sasl.password: oauthbearer uses kafka.sasl.oauth instead")
	case byToken:
		return s.OAuth.load()
	case s.OAuth != OAuth{}:
		return nil, errors.New("kafka.sasl.mechanism: must be oauthbearer for the kafka.sasl.oauth settings to count")
	case s.Username == "" || s.Password == "":
		return nil, errors.New("kafka.sasl.username, kafka.sasl.password: this mechanism needs a username and a " +
			"password")
	}
	var algorithm scram.Algorithm
	switch strings.ToLower(s.Mechanism) {
	case "plain":
		return plain.Mechanism{Username: s.Username, Password: s.Password}, nil
	case "scram-sha-256":
		algorithm = scram.SHA256
	case "scram-sha-512":
		algorithm = scram.SHA512
	default:
		return nil, fmt.Errorf("kafka.sasl.mechanism: must be plain, scram-sha-256, scram-sha-512 or oauthbearer, "+
			"not %q", s.Mechanism)
	}
	mechanism, err := scram.Mechanism(algorithm, s.Username, s.Password)
	if err != nil {
		// The library's own message quotes the password.
		return nil, errors.New("kafka.sasl: the username or password holds a character that SCRAM forbids, such as " +
			"a line break")
	}
	return mechanism, nil
}
