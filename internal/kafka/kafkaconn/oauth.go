package kafkaconn

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"time"

	"github.com/segmentio/kafka-go/sasl"
	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"github.com/rosterd/rosterd/internal/files"
)

const (
	// assumedTokenLife is for a token whose server does not say when it expires.
	assumedTokenLife = time.Minute
	// tokenRetryPause spares a failing server, and each new connection the wait for it, while the old token serves.
	tokenRetryPause = 5 * time.Second
	// separator ends each part of an OAUTHBEARER message (RFC 7628).
	separator = "\x01"
)

// OAuth says how to get tokens for OAUTHBEARER, by the client credentials grant.
type OAuth struct {
	TokenURL               string
	ClientID, ClientSecret string
	// Scopes are separated by commas or spaces. So are Extensions, each of which is name=value and goes to the broker.
	Scopes, Extensions string
	// CAFile stands in for the system's authorities, for the token server alone.
	CAFile string
}

var (
	extensionForm = regexp.MustCompile(`^[A-Za-z]+=[!-~]+$`)
	// errorCodeForm fits the codes of RFC 6749. All else that a server says is left out, as it may repeat the secret.
	errorCodeForm = regexp.MustCompile(`^(invalid|unauthorized|unsupported|access)_[a-z_]{1,20}$`)
)

// CheckTokenURL refuses what is no address of a token server. It does not quote it, since it may hold a secret.
func CheckTokenURL(given string) error {
	address, err := url.Parse(given)
	switch {
	case err != nil || address.Host == "" || address.Scheme != "https" && address.Scheme != "http":
		return errors.New("must be a URL that starts with https:// or http://")
	case address.User != nil || address.Query().Has("client_secret"):
		return errors.New("must hold no user or secret: use kafka.sasl.oauth.client_id and client_secret")
	}
	return nil
}

func (o OAuth) load() (sasl.Mechanism, error) {
	if o.TokenURL == "" || o.ClientID == "" || o.ClientSecret == "" {
		return nil, errors.New("kafka.sasl.oauth: token_url, client_id and client_secret are all needed with " +
			"oauthbearer")
	}
	if err := CheckTokenURL(o.TokenURL); err != nil {
		return nil, fmt.Errorf("kafka.sasl.oauth.token_url: %w", err)
	}
	if o.CAFile != "" && !strings.HasPrefix(strings.ToLower(o.TokenURL), "https:") {
		return nil, errors.New("kafka.sasl.oauth.token_url: must start with https:// for ca_file to count")
	}
	trust, err := files.TLS{CAFile: o.CAFile}.Load("kafka.sasl.oauth")
	if err != nil {
		return nil, err
	}
	b := &bearer{
		grant: &clientcredentials.Config{
			TokenURL: o.TokenURL, ClientID: o.ClientID, ClientSecret: o.ClientSecret, Scopes: items(o.Scopes),
		},
		web: &http.Client{
			Transport: &http.Transport{
				Proxy: http.ProxyFromEnvironment, TLSClientConfig: trust, DisableKeepAlives: true,
			},
			// A redirect could carry the secret to a server that the settings do not name.
			CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		},
		turn: make(chan struct{}, 1),
	}
	for i, extension := range items(o.Extensions) {
		if !extensionForm.MatchString(extension) || strings.HasPrefix(extension, "auth=") {
			return nil, fmt.Errorf("kafka.sasl.oauth.extensions: item %d must be name=value, where the name has "+
				"only letters and is not auth", i+1)
		}
		b.extensions += extension + separator
	}
	return b, nil
}

func items(list string) []string { return strings.Fields(strings.ReplaceAll(list, ",", " ")) }

// bearer is the OAUTHBEARER mechanism. All connections share its token.
type bearer struct {
	grant      *clientcredentials.Config
	web        *http.Client
	extensions string

	// turn guards the fields below. Unlike a mutex, it can be waited for with a context.
	turn             chan struct{}
	token            string
	renewAt, expires time.Time
}

func (*bearer) Name() string { return "OAUTHBEARER" }

func (b *bearer) Start(ctx context.Context) (sasl.StateMachine, []byte, error) {
	token, err := b.currentToken(ctx)
	if err != nil {
		return nil, nil, err
	}
	return b, []byte("n,," + separator + "auth=Bearer " + token + separator + b.extensions + separator), nil
}

// Next takes the broker's verdict, which is empty where it accepts the token.
func (*bearer) Next(_ context.Context, verdict []byte) (done bool, reply []byte, err error) {
	if len(verdict) > 0 {
		return false, []byte(separator), nil // the broker waits for this before it sends its error
	}
	return true, nil, nil
}

// currentToken renews the token well before it expires, and goes on with the old one while the server fails.
func (b *bearer) currentToken(ctx context.Context) (string, error) {
	select {
	case b.turn <- struct{}{}:
		defer func() { <-b.turn }()
	case <-ctx.Done():
		return "", fmt.Errorf("the token server (kafka.sasl.oauth.token_url): %w", whyEnded(ctx))
	}
	asked := time.Now()
	if asked.Before(b.renewAt) && asked.Before(b.expires) {
		return b.token, nil
	}
	token, err := b.grant.Token(context.WithValue(ctx, oauth2.HTTPClient, b.web))
	if err != nil && time.Now().Before(b.expires) {
		b.renewAt = time.Now().Add(tokenRetryPause)
		return b.token, nil
	}
	if err != nil {
		return "", whyNoToken(err)
	}
	b.token = token.AccessToken
	b.expires = token.Expiry
	if b.expires.IsZero() {
		b.expires = asked.Add(assumedTokenLife)
	}
	b.renewAt = renewalTime(asked, b.expires.Sub(asked))
	return b.token, nil
}

// refused has the token renewed soon, since it may have been revoked, or its key withdrawn.
func (b *bearer) refused(ctx context.Context) {
	select {
	case b.turn <- struct{}{}:
		defer func() { <-b.turn }()
	case <-ctx.Done():
		return
	}
	soon := time.Now().Add(time.Second)
	if soon.Before(b.renewAt) {
		b.renewAt = soon
	}
}

func whyNoToken(err error) error {
	if failure, unreached := errors.AsType[*url.Error](err); unreached {
		return fmt.Errorf("cannot reach the token server (kafka.sasl.oauth.token_url, ca_file): %w", failure.Err)
	}
	refusal, answered := errors.AsType[*oauth2.RetrieveError](err)
	if !answered {
		return errors.New("the token server's answer holds no token (kafka.sasl.oauth.token_url)")
	}
	status := refusal.Response.StatusCode
	answer := fmt.Sprintf("HTTP %d", status)
	if errorCodeForm.MatchString(refusal.ErrorCode) {
		answer += ", " + refusal.ErrorCode
	}
	if status >= http.StatusInternalServerError || status == http.StatusTooManyRequests {
		return fmt.Errorf("the token server has failed (%s)", answer)
	}
	return permanent{fmt.Errorf("the token server gives no token (%s): check token_url, client_id, client_secret and "+
		"scopes in kafka.sasl.oauth", answer)}
}
