//go:build unix

package e2e

import (
	"crypto/tls"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kfake"

	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

func TestTheLogSaysWhenAnOutageGetsANewCause(t *testing.T) {
	t.Parallel()
	redis := testkit.StartRedis(t, "user rosterd on >other")
	redis.Kill()
	daemon := newProcess(t, "--redis-url", redis.URL(), "--redis-username", "rosterd",
		"--redis-password-file", secretFile(t, "mistyped")).start()
	daemon.complains("a service is down", "connection refused")
	redis.Start()
	daemon.complains("a service is down", "wrongpass")
}

func TestABrokerThatDemandsTLSAndSASL(t *testing.T) {
	t.Parallel()
	const secret = "hunter2-secret"
	certificate, file := testkit.NewCertificate(t), filepath.Join(t.TempDir(), "password")
	demanding := certificate.Config.Clone()
	demanding.ClientAuth, demanding.ClientCAs = tls.RequireAndVerifyClientCert, certificate.Config.RootCAs
	cluster := kafkatest.Start(t, kfake.NumBrokers(3), kfake.TLS(demanding), kfake.EnableSASL(),
		kfake.Superuser("SCRAM-SHA-512", "rosterd", secret))
	daemon := newProcess(t, append([]string{
		"--kafka-brokers", cluster.Addrs[0], "--kafka-tls-enabled", "--kafka-tls-ca-file", certificate.CertFile,
		"--kafka-tls-cert-file", certificate.CertFile, "--kafka-tls-key-file", certificate.KeyFile,
		"--kafka-sasl-mechanism", "scram-sha-512", "--kafka-sasl-username", "rosterd", "--kafka-sasl-password-file",
		file,
	}, brisk...)...)

	must(t, os.WriteFile(file, []byte(secret+"-mistyped\n"), 0o600))
	daemon.start().logged("username or password is probably wrong")
	daemon.says("503", "kafka is down")
	told := daemon.get("/status")
	daemon.terminate()

	must(t, os.WriteFile(file, []byte(secret+"\n"), 0o600))
	daemon.start().consuming()
	newWorld(t, cluster.Addrs[0], "", daemon.args[1:]).open(1).callInSick()
	told += daemon.log.String()
	if strings.Contains(told, secret) {
		t.Errorf("the password was told: %s", told)
	}
}
