package web

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"net"
	"net/http"
	"net/netip"
	"strings"
)

// Guard wraps everything that the listener serves, the health checks and metrics included.
//
// On loopback it refuses a foreign Host, which is how a page from elsewhere would reach it through a name
// that it rebinds. Beyond loopback, and wherever a token is set, it demands the token for all but the
// health checks and a feed that is asked for with its own key. Beyond loopback with no token, only health is open.
func (s *Site) Guard(listening net.Addr, next http.Handler) http.Handler {
	loopback := isLoopback(listening.String())
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case loopback && !isLoopback(r.Host):
			refuse(w, http.StatusForbidden, "this server listens on loopback: ask for it as localhost or 127.0.0.1")
		case r.URL.EscapedPath() == "/healthz" || r.URL.EscapedPath() == "/readyz":
			next.ServeHTTP(w, r)
		case s.token == "" && !loopback:
			refuse(w, http.StatusUnauthorized,
				"this server listens beyond loopback, so it needs the setting http.token")
		case s.token == "" || s.hasToken(r) || s.hasFeedKey(r):
			next.ServeHTTP(w, r)
		default:
			// Basic makes a browser ask for the token itself, which keeps it out of addresses and history.
			w.Header().Add("WWW-Authenticate", `Basic realm="rosterd", charset="UTF-8"`)
			w.Header().Add("WWW-Authenticate", `Bearer realm="rosterd"`)
			refuse(w, http.StatusUnauthorized,
				"give http.token as a bearer token, or as the password with any user name")
		}
	})
}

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

func (s *Site) hasToken(r *http.Request) bool {
	if _, password, basic := r.BasicAuth(); basic {
		return sameSecret(password, s.token)
	}
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	return strings.EqualFold(scheme, "Bearer") && sameSecret(strings.TrimSpace(token), s.token)
}

func (s *Site) hasFeedKey(r *http.Request) bool {
	query := r.URL.Query()
	return r.URL.EscapedPath() == feedPath &&
		sameSecret(query.Get("key"), s.feedKey(query.Get("desk"), query.Get("operator")))
}

// feedKey opens one operator's feed on one desk, and tells nothing of the token or of other keys.
func (s *Site) feedKey(desk, operator string) string {
	mac := hmac.New(sha256.New, []byte(s.token))
	deskHash := sha256.Sum256([]byte(desk)) // of fixed length, so that no two pairs run together
	mac.Write(append(deskHash[:], operator...))
	return base64.RawURLEncoding.EncodeToString(mac.Sum(nil)[:18])
}

// sameSecret compares hashes, so that the time taken tells nothing of the length either.
func sameSecret(given, wanted string) bool {
	a, b := sha256.Sum256([]byte(given)), sha256.Sum256([]byte(wanted))
	return hmac.Equal(a[:], b[:])
}
