package web

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"net"
	"net/http"
	"net/netip"
	"strings"
)

// Guard wraps everything that the listener serves, the health checks and metrics included.
//
// On loopback it refuses a foreign Host, which is how a page from elsewhere would reach it through a name that it
// rebinds. Beyond loopback, and wherever http.token is set, it demands a token for all but the health checks and what
// is asked for with its own key. It lets nobody act: the route that confirms an action checks that right itself.
func (s *Site) Guard(listening net.Addr, next http.Handler) http.Handler {
	loopback := isLoopback(listening.String())
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		path := r.URL.EscapedPath()
		switch {
		case loopback && !isLoopback(r.Host):
			refuse(w, http.StatusForbidden, "this server listens on loopback: ask for it as localhost or 127.0.0.1")
		case path == "/healthz" || path == "/readyz" || path == "/ownerz":
			next.ServeHTTP(w, r)
		case loopback && s.token == "":
			next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), openOnLoopback{}, true)))
		case presents(r, s.token) || presents(r, s.actions.Token):
			next.ServeHTTP(w, r)
		case path == "/metrics" && presents(r, s.metricsToken):
			next.ServeHTTP(w, r)
		// Keys are made from http.token, so with none anybody could make one.
		case s.token != "" && s.hasOwnKey(r):
			next.ServeHTTP(w, r)
		case path == operatorPath && r.URL.Query().Has("key"):
			// An operator whose link has lapsed has no token to answer a challenge with.
			refuseOperator(w, http.StatusForbidden)
		case s.token == "" && s.actions.Token == "":
			refuse(w, http.StatusUnauthorized,
				"this server listens beyond loopback, so it needs the setting http.token")
		case strings.HasPrefix(path, actionsPath) && bearer(r) != "":
			// A challenge would open the browser's own prompt over the board's.
			refuse(w, http.StatusForbidden, "that is not the planner's token")
		default:
			// Basic makes a browser ask for the token itself, which keeps it out of addresses and history.
			w.Header().Add("WWW-Authenticate", `Basic realm="rosterd", charset="UTF-8"`)
			w.Header().Add("WWW-Authenticate", `Bearer realm="rosterd"`)
			refuse(w, http.StatusUnauthorized,
				"give http.token as a bearer token, or as the password with any user name")
		}
	})
}

// openOnLoopback marks a request that Guard let in because the server listens on loopback, and has no http.token.
type openOnLoopback struct{}

// AllowMetrics lets a token open /metrics alone. Call it before the site serves.
func (s *Site) AllowMetrics(token string) { s.metricsToken = token }

func isLoopback(hostPort string) bool {
	host, _, err := net.SplitHostPort(hostPort)
	if err != nil {
		host = strings.Trim(hostPort, "[]")
	}
	if address, err := netip.ParseAddr(host); err == nil {
		return address.IsLoopback()
	}
	return strings.EqualFold(strings.TrimSuffix(host, "."), "localhost")
}

// presents reports whether the request has this token. Nobody has one that is not set.
func presents(r *http.Request, token string) bool {
	_, given, basic := r.BasicAuth()
	if !basic {
		given = bearer(r)
	}
	return token != "" && sameSecret(given, token)
}

func bearer(r *http.Request) string {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return strings.TrimSpace(token)
}

// sameSecret compares hashes, so that the time taken tells nothing of the length either.
func sameSecret(given, wanted string) bool {
	a, b := sha256.Sum256([]byte(given)), sha256.Sum256([]byte(wanted))
	return hmac.Equal(a[:], b[:])
}
