package kafkaconn

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/segmentio/kafka-go/sasl"
	"github.com/segmentio/kafka-go/sasl/plain"
	"github.com/segmentio/kafka-go/sasl/scram"
)

// Config says how to reach a cluster.
type Config struct {
	// Brokers are hosts and ports. Any one that answers is enough.
	Brokers  []string
	ClientID string
	TLS      TLS
	SASL     SASL
}

// TLS is in use where it is enabled, or any of its other fields is set.
type TLS struct {
	Enabled bool
	// CAFile stands in for the system's authorities.
	CAFile            string
	CertFile, KeyFile string
	// ServerName is the name that every broker's certificate must bear. By default it is each broker's own.
	ServerName string
}

// SASL is in use where a mechanism is named: plain, scram-sha-256 or scram-sha-512.
type SASL struct {
	Mechanism          string
	Username, Password string
}

// Load reads the files, and gives nil where TLS is not in use. Errors name the settings under section, such as kafka.tls.
func (t TLS) Load(section string) (*tls.Config, error) {
	if t == (TLS{}) {
		return nil, nil
	}
	for key, path := range map[string]string{"ca_file": t.CAFile, "cert_file": t.CertFile, "key_file": t.KeyFile} {
		if strings.Contains(path, "-----BEGIN") { // any other error would quote it
			return nil, fmt.Errorf("%s.%s: must be a file's path, not its content", section, key)
		}
	}
	config := &tls.Config{ServerName: t.ServerName, MinVersion: tls.VersionTLS12}
	if t.CAFile != "" {
		authorities, err := os.ReadFile(t.CAFile)
		if err != nil {
			return nil, fmt.Errorf("%s.ca_file: %w", section, err)
		}
		if config.RootCAs = x509.NewCertPool(); !config.RootCAs.AppendCertsFromPEM(authorities) {
			return nil, fmt.Errorf("%s.ca_file: %s holds no PEM certificate", section, t.CAFile)
		}
	}
	if (t.CertFile == "") != (t.KeyFile == "") {
		return nil, fmt.Errorf("%[1]s.cert_file, %[1]s.key_file: give both or neither", section)
	} else if t.CertFile == "" {
		return config, nil
	}
	// The files are read for each connection, so that a renewed certificate needs no restart.
	config.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
		pair, err := tls.LoadX509KeyPair(t.CertFile, t.KeyFile)
		if err != nil {
			return nil, fmt.Errorf("%[1]s.cert_file, %[1]s.key_file: %[2]w", section, err)
		}
		return &pair, nil
	}
	_, err := config.GetClientCertificate(nil)
	return config, err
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
		return nil, fmt.Errorf("kafka.sasl.mechanism: must be plain, scram-sha-256 or scram-sha-512, not %q", s.Mechanism)
	}
	mechanism, err := scram.Mechanism(algorithm, s.Username, s.Password)
	if err != nil {
		// The library's own message quotes the password.
		return nil, errors.New("kafka.sasl: the username or password holds a character that SCRAM forbids, such as a line break")
	}
	return mechanism, nil
}
