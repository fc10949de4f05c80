// Package remote asks a running daemon over HTTP.
package remote

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"time"

	"github.com/rosterd/rosterd/internal/planner/describe"
)

// ErrNoDaemon is wrapped where nothing answers.
var ErrNoDaemon = errors.New("no daemon answers")

// Refusal is an answer other than 200.
type Refusal struct {
	Status  int
	Message string
}

func (r *Refusal) Error() string { return r.Message }

// Client asks one daemon.
type Client struct{ address, token string }

// New returns a client for the daemon that has these as http.listen and http.token.
func New(listen, token string) *Client { return &Client{Dialable(listen), token} }

// Dialable is where a server that listens on this address is reached from the same machine.
func Dialable(listen string) string {
	host, port, err := net.SplitHostPort(listen)
	if err == nil && (host == "" || net.ParseIP(host).IsUnspecified()) {
		return net.JoinHostPort("127.0.0.1", port)
	}
	return listen
}

// The token goes to the daemon alone: through no proxy, and after no redirect.
var direct = &http.Client{
	Transport: &http.Transport{
		DisableKeepAlives: true, DialContext: (&net.Dialer{Timeout: 5 * time.Second}).DialContext,
	},
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	Timeout:       time.Minute,
}

// Get decodes the JSON at a path into the result. The query may be nil.
func (c *Client) Get(ctx context.Context, path string, query url.Values, result any) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+c.address+path, nil)
	if err != nil {
		return err
	}
	request.URL.RawQuery = query.Encode()
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	response, err := direct.Do(request)
	if err != nil {
		return fmt.Errorf("%w at %s (http.listen): %w", ErrNoDaemon, c.address, errors.Unwrap(err))
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode != http.StatusOK {
		var body struct{ Error string }
		if json.NewDecoder(io.LimitReader(response.Body, 1<<16)).Decode(&body) != nil || body.Error == "" {
			body.Error = fmt.Sprintf("the server at %s (http.listen) answers %s with %d: is it rosterd?", c.address,
				path, response.StatusCode)
		}
		return &Refusal{response.StatusCode, describe.Text(body.Error)}
	}
	if err := json.NewDecoder(response.Body).Decode(result); err != nil {
		return fmt.Errorf("the server at %s (http.listen) does not answer %s as rosterd does: %w", c.address, path, err)
	}
	return nil
}
