package kafkaconn_test

import (
	"crypto/tls"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kfake"

	"github.com/rosterd/rosterd/internal/files"
	"github.com/rosterd/rosterd/internal/kafka/broker"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

const secret = "hunter2-secret"

// wantCause holds an error to naming the likely cause, and to keeping the secret. No cause means no error.
func wantCause(t *testing.T, err error, cause string) {
	t.Helper()
	switch {
	case cause == "":
		kafkatest.Must(t, err)
	case err == nil || !strings.Contains(err.Error(), cause):
		t.Fatalf("got %v, want an error with %q", err, cause)
	case strings.Contains(err.Error(), secret):
		t.Fatalf("the error holds the secret: %v", err)
	}
}

func TestTLS(t *testing.T) {
	ours, theirs := testkit.NewCertificate(t), testkit.NewCertificate(t)
	demanding := ours.Config.Clone()
	demanding.ClientAuth, demanding.ClientCAs = tls.RequireAndVerifyClientCert, ours.Config.RootCAs
	secure := kafkatest.Start(t, kfake.TLS(demanding))
	for name, c := range map[string]struct {
		tls   files.TLS
		cause string
	}{
		"right":             {files.TLS{CAFile: ours.CertFile, CertFile: ours.CertFile, KeyFile: ours.KeyFile}, ""},
		"no TLS":            {files.TLS{}, "may demand TLS"},
		"another authority": {files.TLS{CAFile: theirs.CertFile}, "not trusted (kafka.tls.ca_file"},
		"another name": {
			files.TLS{CAFile: ours.CertFile, ServerName: "other.invalid"}, "kafka.tls.server_name",
		},
		"no client certificate": {files.TLS{CAFile: ours.CertFile}, "client certificate"},
		"a stranger's": {
			files.TLS{CAFile: ours.CertFile, CertFile: theirs.CertFile, KeyFile: theirs.KeyFile}, "client certificate",
		},
	} {
		t.Run(name, func(t *testing.T) {
			wantCause(t,
				kafkatest.Connect(t, kafkaconn.Config{Brokers: secure.Addrs, TLS: c.tls}).Ping(t.Context()), c.cause)
		})
	}
	t.Run("a broker without TLS", func(t *testing.T) {
		plain, err := broker.Start(broker.Options{Dir: t.TempDir(), Listen: "127.0.0.1:0"})
		kafkatest.Must(t, err)
		defer plain.Close()
		client := kafkatest.Connect(t, kafkaconn.Config{Brokers: []string{plain.Addr()}, TLS: files.TLS{Enabled: true}})
		wantCause(t, client.Ping(t.Context()), "may not speak TLS")
	})
}

func TestSASL(t *testing.T) {
	certificate := testkit.NewCertificate(t)
	trust := files.TLS{CAFile: certificate.CertFile, CertFile: certificate.CertFile, KeyFile: certificate.KeyFile}
	for _, mechanism := range []string{"PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"} {
		t.Run(mechanism, func(t *testing.T) {
			cluster := kafkatest.Start(t, kfake.TLS(certificate.Config), kfake.EnableSASL(),
				kfake.Superuser(mechanism, "rosterd", secret))
			as := func(login kafkaconn.SASL) *kafkaconn.Client {
				return kafkatest.Connect(t, kafkaconn.Config{Brokers: cluster.Addrs, TLS: trust, SASL: login})
			}
			right := as(kafkaconn.SASL{Mechanism: strings.ToLower(mechanism), Username: "rosterd", Password: secret})
			kafkatest.Must(t, right.EnsureTopics(t.Context(), kafkaconn.TopicSettings{}, "rosters"))
			wrong := as(kafkaconn.SASL{Mechanism: mechanism, Username: "rosterd", Password: secret + "!"})
			wantCause(t, wrong.Ping(t.Context()), "username or password is probably wrong")
			wantCause(t, as(kafkaconn.SASL{}).Ping(t.Context()), "may demand SASL")
		})
	}
}

func TestBadConfigNamesTheSetting(t *testing.T) {
	certificate, brokers := testkit.NewCertificate(t), []string{"127.0.0.1:1"}
	for cause, config := range map[string]kafkaconn.Config{
		"kafka.brokers: none": {},
		"host and port":       {Brokers: []string{"kafka"}},
		"kafka.tls.ca_file":   {Brokers: brokers, TLS: files.TLS{CAFile: certificate.CertFile + ".missing"}},
		"no PEM certificate":  {Brokers: brokers, TLS: files.TLS{CAFile: certificate.KeyFile}},
		"both or neither":     {Brokers: brokers, TLS: files.TLS{CertFile: certificate.CertFile}},
		"kafka.sasl.mechanism": {
			Brokers: brokers, SASL: kafkaconn.SASL{Mechanism: "gssapi", Username: "u", Password: secret},
		},
		"needs a username": {Brokers: brokers, SASL: kafkaconn.SASL{Mechanism: "plain", Password: secret}},
		"SCRAM forbids": {
			Brokers: brokers, SASL: kafkaconn.SASL{Mechanism: "scram-sha-256", Username: "u", Password: secret + "\n"},
		},
	} {
		_, err := kafkaconn.New(config)
		wantCause(t, err, cause)
	}
}
