package kafkaconn

import (
	"errors"
	"fmt"
	"strings"

	"github.com/segmentio/kafka-go/sasl"
	"github.com/segmentio/kafka-go/sasl/plain"
	"github.com/segmentio/kafka-go/sasl/scram"

	"github.com/rosterd/rosterd/internal/files"
)

// Config says how to reach a cluster.
type Config struct {
	// Brokers are hosts and ports. Any one that answers is enough.
	Brokers  []string
	ClientID string
	TLS      files.TLS
	SASL     SASL
}

// SASL is in use where a mechanism is named: plain, scram-sha-256 or scram-sha-512.
type SASL struct {
	Mechanism          string
	Username, Password string
}

func (s SASL) load() (sasl.Mechanism, error) {
	switch {
	case s == SASL{}:
		return nil, nil
	case s.Username == "" || s.Password == "":
		return nil, errors.New("kafka.sasl: a mechanism needs a username and a password")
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
		return nil, fmt.Errorf("kafka.sasl.mechanism: must be plain, scram-sha-256 or scram-sha-512, not %q",
			s.Mechanism)
	}
	mechanism, err := scram.Mechanism(algorithm, s.Username, s.Password)
	if err != nil {
		// The library's own message quotes the password.
		return nil, errors.New("kafka.sasl: the username or password holds a character that SCRAM forbids, such as " +
			"a line break")
	}
	return mechanism, nil
}
