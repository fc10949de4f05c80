//go:build unix

package e2e

import (
	"crypto/pbkdf2"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/rosterd/rosterd/internal/testkit"
)

const (
	password = "correct-horse"
	// sessionLifetime is for SCRAM-SHA-256 and OAUTHBEARER. Sessions of SCRAM-SHA-512 last for ever.
	sessionLifetime = 3 * time.Second
)

// securitySettings deny all that no ACL allows, except on the plain listeners.
func securitySettings(t *testing.T, certificate testkit.Certificate) []string {
	key, err := os.ReadFile(certificate.KeyFile)
	must(t, err)
	chain, err := os.ReadFile(certificate.CertFile)
	must(t, err)
	keystore := filepath.Join(t.TempDir(), "keystore.pem")
	must(t, os.WriteFile(keystore, slices.Concat(key, chain), 0o600))
	const sasl, modules = "listener.name.sasl_ssl.", "org.apache.kafka.common.security."
	lifetime := fmt.Sprint(".connections.max.reauth.ms=", sessionLifetime.Milliseconds())
	return []string{
		"authorizer.class.name=org.apache.kafka.metadata.authorizer.StandardAuthorizer",
		"super.users=User:ANONYMOUS",
		"ssl.keystore.type=PEM",
		"ssl.keystore.location=" + keystore,
		"ssl.truststore.type=PEM",
		"ssl.truststore.location=" + certificate.CertFile,
		"listener.name.ssl.ssl.client.auth=required",
		sasl + "sasl.enabled.mechanisms=SCRAM-SHA-256,SCRAM-SHA-512,OAUTHBEARER",
		sasl + "scram-sha-256.sasl.jaas.config=" + modules + "scram.ScramLoginModule required;",
		sasl + "scram-sha-512.sasl.jaas.config=" + modules + "scram.ScramLoginModule required;",
		// Kafka's default validator takes unsigned tokens, and checks their subject, scope and expiry.
		sasl + "oauthbearer.sasl.jaas.config=" + modules + "oauthbearer.OAuthBearerLoginModule required " +
			`unsecuredLoginStringClaim_sub="broker" unsecuredValidatorRequiredScope="kafka";`,
		sasl + "scram-sha-256" + lifetime,
		sasl + "oauthbearer" + lifetime,
	}
}

// connectOn has a site's daemon use a listener with TLS. On a busy machine, a JVM's handshake can outlast the group's
// default session.
func (c *cluster) connectOn(s site, listener string, settings ...string) {
	s.daemon.args = slices.Concat(s.daemon.args, settings, []string{
		"--kafka-brokers", c.BrokersOn(listener), "--kafka-tls-enabled", "--kafka-tls-ca-file", c.certificate.CertFile,
		"--kafka-session-timeout", "30s",
	})
}

func secretFile(t *testing.T, secret string) string {
	file := filepath.Join(t.TempDir(), "secret")
	must(t, os.WriteFile(file, []byte(secret+"\n"), 0o600))
	return file
}

// setPassword does what kafka-configs would, without the seconds that its JVM takes to start.
func (c *cluster) setPassword(t *testing.T, user, mechanism string) {
	credential := kmsg.AlterUserSCRAMCredentialsRequestUpsertion{
		Name: user, Mechanism: 1, Iterations: 4096, Salt: []byte("salt"),
	}
	digest := sha256.New
	if mechanism == "scram-sha-512" {
		credential.Mechanism = 2
		digest = sha512.New
	}
	var err error
	credential.SaltedPassword, err = pbkdf2.Key(
		digest, password, credential.Salt, int(credential.Iterations), digest().Size())
	must(t, err)
	request := kmsg.NewPtrAlterUserSCRAMCredentialsRequest()
	request.Upsertions = append(request.Upsertions, credential)
	response, err := request.RequestWith(t.Context(), c.admin)
	must(t, err)
	must(t, kerr.ErrorForCode(response.Results[0].ErrorCode))
}

// scramUser makes a user with no rights, and has the site's daemon log in as that.
func (c *cluster) scramUser(t *testing.T, s site, mechanism string) (user string) {
	user = s.config.Group
	c.setPassword(t, user, mechanism)
	c.connectOn(s, "SASL_SSL", "--kafka-sasl-mechanism", mechanism, "--kafka-sasl-username", user,
		"--kafka-sasl-password-file", secretFile(t, password))
	return user
}

// isRefused holds a daemon with these settings to not being ready, saying why, and keeping its secret.
func (s site) isRefused(words string, settings ...string) {
	s.t.Helper()
	s.daemon.start(settings...).logged(words)
	s.daemon.says("503", "kafka is down")
	if told := s.daemon.get("/status") + s.daemon.log.String(); strings.Contains(told, password) {
		s.t.Errorf("the password was told: %s", told)
	}
	s.daemon.terminate()
}

func (c *cluster) testTLS(t *testing.T) {
	s := c.newSite(t, 2)
	c.connectOn(s, "SSL")
	c.allow(t, "CN=rosterd test", leastRights(s)...)
	s.isRefused("certificate signed by unknown authority", "--kafka-tls-ca-file", testkit.NewCertificate(t).CertFile)
	s.isRefused("remote error: tls") // it has no certificate of its own yet
	s.daemon.args = append(s.daemon.args,
		"--kafka-tls-cert-file", c.certificate.CertFile, "--kafka-tls-key-file", c.certificate.KeyFile)
	s.started().callInSick()
}

// This also shows that the least rights are enough for all that a desk does.
func (c *cluster) testSCRAM(t *testing.T) {
	s := c.newSite(t, 2)
	c.allow(t, c.scramUser(t, s, "scram-sha-512"), leastRights(s)...)
	s.isRefused("username or password", "--kafka-sasl-password-file", secretFile(t, password+"-mistyped"))
	s.started().callInSick()
	s.sendInvalid()
	s.awaitRejected()
	s.loseStore()
	testkit.Eventually(t, "the lag shows", func() bool {
		_, partitions := c.lag(t, s)
		return partitions > 0
	})
}

// outlivesSessions holds a desk under traffic to running on while the brokers end each of its sessions three times.
func (s site) outlivesSessions() {
	s.t.Helper()
	since := len(s.daemon.log.String())
	stop := s.traffic()
	time.Sleep(3 * sessionLifetime)
	s.awaitASend()
	stop()
	s.callInSick()
	s.wantNoRestart(since)
}

func (c *cluster) testReauthentication(t *testing.T) {
	s := c.newSite(t, 12)
	user := c.scramUser(t, s, "scram-sha-256")
	c.allow(t, user, leastRights(s)...)
	s.started().outlivesSessions()

	// Only a new login can meet a password that has been withdrawn, so this shows that sessions do end.
	c.Tool(t, "configs", "--alter", "--entity-type", "users", "--entity-name", user, "--delete-config", "SCRAM-SHA-256")
	s.daemon.logged("username or password")
	s.daemon.says("503")
}

func (c *cluster) testOAuth(t *testing.T) {
	// The brokers take a token for some seconds longer than the daemon is told, since a busy JVM is slow to check it.
	const tokenLifetime, leeway = 6, 5
	s := c.newSite(t, 12)
	user := s.config.Group
	var issued atomic.Int32
	tokens := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		id, secret, _ := r.BasicAuth()
		w.Header().Set("Content-Type", "application/json")
		if id != user || secret != password || r.FormValue("grant_type") != "client_credentials" {
			w.WriteHeader(http.StatusUnauthorized)
			fmt.Fprint(w, `{"error":"invalid_client"}`)
			return
		}
		issued.Add(1)
		now := time.Now().Unix()
		claims := fmt.Appendf(nil, `{"sub":%q,"scope":%q,"iat":%d,"exp":%d}`,
			id, r.FormValue("scope"), now, now+tokenLifetime+leeway)
		encode := base64.RawURLEncoding.EncodeToString
		fmt.Fprintf(w, `{"access_token":"%s.%s.","token_type":"Bearer","expires_in":%d}`,
			encode([]byte(`{"alg":"none"}`)), encode(claims), tokenLifetime)
	}))
	t.Cleanup(tokens.Close)
	c.allow(t, user, leastRights(s)...)
	c.connectOn(s, "SASL_SSL", "--kafka-sasl-mechanism", "oauthbearer", "--kafka-sasl-oauth-token-url", tokens.URL,
		"--kafka-sasl-oauth-client-id", user, "--kafka-sasl-oauth-client-secret-file", secretFile(t, password),
		"--kafka-sasl-oauth-scopes", "kafka")
	s.isRefused("invalid_client", "--kafka-sasl-oauth-client-secret-file", secretFile(t, password+"-mistyped"))
	s.isRefused("the broker refuses the token", "--kafka-sasl-oauth-scopes", "other")
	s.started()
	before := issued.Load()
	s.outlivesSessions()
	if issued.Load() == before {
		t.Error("one token served for longer than it lasts")
	}
}
