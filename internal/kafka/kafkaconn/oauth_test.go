package kafkaconn_test

import (
	"encoding/pem"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

// realm is a token server, and a broker that takes its tokens and ends each session as Kafka does.
type realm struct {
	t       *testing.T
	cluster *kafkatest.Proxied
	oauth   kafkaconn.OAuth

	mu                     sync.Mutex
	tokenLife, sessionLife time.Duration
	issued, logins         int
	down                   bool
}

func newRealm(t *testing.T, tokenLife, sessionLife time.Duration) *realm {
	t.Parallel()
	r := &realm{t: t, cluster: kafkatest.StartProxied(t), tokenLife: tokenLife, sessionLife: sessionLife}
	r.cluster.Intercept(r.guard)
	server := httptest.NewTLSServer(http.HandlerFunc(r.issue))
	t.Cleanup(server.Close)
	r.oauth = kafkaconn.OAuth{
		TokenURL: server.URL, ClientID: "rosterd", ClientSecret: secret, Scopes: "read,write",
		Extensions: "cluster=c1", CAFile: filepath.Join(t.TempDir(), "ca.pem"),
	}
	authority := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw})
	kafkatest.Must(t, os.WriteFile(r.oauth.CAFile, authority, 0o600))
	return r
}

func (r *realm) issue(w http.ResponseWriter, request *http.Request) {
	r.mu.Lock()
	defer r.mu.Unlock()
	w.Header().Set("Content-Type", "application/json")
	id, given, _ := request.BasicAuth()
	switch {
	case r.down:
		w.WriteHeader(http.StatusServiceUnavailable)
	case id != "rosterd" || given != secret || request.FormValue("scope") != "read write":
		w.WriteHeader(http.StatusUnauthorized)
		_, _ = fmt.Fprintf(w, `{"error": "invalid_client", "error_description": "not %s"}`, secret)
	default:
		r.issued++
		_, _ = fmt.Fprintf(w, `{"access_token": "%s-%d", "expires_in": %.0f}`, secret, r.issued, r.tokenLife.Seconds())
	}
}

func (r *realm) guard(call *kafkatest.Call, next func() kmsg.Response) kmsg.Response {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch request := call.Request.(type) {
	case *kmsg.SASLHandshakeRequest:
		return request.ResponseKind()
	case *kmsg.SASLAuthenticateRequest:
		switch string(request.SASLAuthBytes) {
		case fmt.Sprintf("n,,\x01auth=Bearer %s-%d\x01cluster=c1\x01\x01", secret, r.issued):
			r.logins++
			return &kmsg.SASLAuthenticateResponse{SessionLifetimeMillis: r.sessionLife.Milliseconds()}
		case "\x01":
			return &kmsg.SASLAuthenticateResponse{ErrorCode: kerr.SaslAuthenticationFailed.Code}
		}
		return &kmsg.SASLAuthenticateResponse{SASLAuthBytes: []byte(`{"status":"invalid_token"}`)}
	case *kmsg.MetadataRequest:
		if time.Since(call.Connected) > r.sessionLife {
			return nil
		}
	}
	return next()
}

func (r *realm) client(change func(*kafkaconn.OAuth)) *kafkaconn.Client {
	login := kafkaconn.SASL{Mechanism: "oauthbearer", OAuth: r.oauth}
	change(&login.OAuth)
	return kafkatest.Connect(r.t, kafkaconn.Config{Brokers: r.cluster.Addrs, SASL: login})
}

// pingUntil fails the test at the first ping that fails.
func (r *realm) pingUntil(client *kafkaconn.Client, what string, done func() bool) {
	testkit.Eventually(r.t, what, func() bool {
		kafkatest.Must(r.t, client.Ping(r.t.Context()))
		r.mu.Lock()
		defer r.mu.Unlock()
		return done()
	})
}

func TestSessionsAndTokensAreRenewedBeforeTheyLapse(t *testing.T) {
	r := newRealm(t, 5*time.Second, 5*time.Second)
	r.pingUntil(r.client(func(*kafkaconn.OAuth) {}), "a second token", func() bool { return r.issued == 2 })
}

func TestOneTokenServesEveryConnectionWhileTheServerIsDown(t *testing.T) {
	r := newRealm(t, time.Hour, time.Hour)
	client := r.client(func(*kafkaconn.OAuth) {})
	r.pingUntil(client, "a login", func() bool {
		r.down = true
		return r.logins == 1
	})
	kafkatest.Must(t, client.EnsureTopics(t.Context(), kafkaconn.TopicSettings{}, "rosters"))
	kafkatest.Must(t, write(t.Context(), client, "on a connection of its own"))
	err := r.client(func(*kafkaconn.OAuth) {}).Ping(t.Context())
	wantCause(t, err, "the token server has failed (HTTP 503)")
	if !kafkaconn.MayPass(err) {
		t.Error("a token server that is down is not tried again")
	}
}

func TestAFailedLoginByTokenNamesItsCause(t *testing.T) {
	r := newRealm(t, time.Hour, time.Hour)
	for cause, change := range map[string]func(*kafkaconn.OAuth){
		"gives no token (HTTP 401, invalid_client)": func(o *kafkaconn.OAuth) { o.ClientSecret += "!" },
		"cannot reach the token server":             func(o *kafkaconn.OAuth) { o.CAFile = "" },
		"the broker refuses the token":              func(o *kafkaconn.OAuth) { o.Extensions = "cluster=c2" },
	} {
		wantCause(t, r.client(change).Ping(t.Context()), cause)
	}
}

func TestBadOAuthSettingsAreNamed(t *testing.T) {
	for cause, change := range map[string]func(*kafkaconn.SASL){
		"are all needed":          func(s *kafkaconn.SASL) { s.OAuth.ClientID = "" },
		"must be oauthbearer":     func(s *kafkaconn.SASL) { s.Mechanism = "plain" },
		"uses kafka.sasl.oauth":   func(s *kafkaconn.SASL) { s.Password = secret },
		"token_url: must be a":    func(s *kafkaconn.SASL) { s.OAuth.TokenURL = secret },
		"must hold no user":       func(s *kafkaconn.SASL) { s.OAuth.TokenURL = "https://u:" + secret + "@127.0.0.1" },
		"for ca_file to count":    func(s *kafkaconn.SASL) { s.OAuth.CAFile = "ca.pem" },
		"extensions: item 2":      func(s *kafkaconn.SASL) { s.OAuth.Extensions = "a=b,c=\x01" + secret },
		"letters and is not auth": func(s *kafkaconn.SASL) { s.OAuth.Extensions = "auth=" + secret },
	} {
		login := kafkaconn.SASL{
			Mechanism: "oauthbearer",
			OAuth:     kafkaconn.OAuth{TokenURL: "http://127.0.0.1:1", ClientID: "rosterd", ClientSecret: secret},
		}
		change(&login)
		wantCause(t, login.Check(), cause)
	}
}
