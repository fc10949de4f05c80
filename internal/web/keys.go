package web

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"net/http"
	"net/url"
)

// hasOwnKey reports whether an operator's feed or page is asked for with the key of that operator and that route.
func (s *Site) hasOwnKey(r *http.Request) bool {
	path, query := r.URL.EscapedPath(), r.URL.Query()
	if s.token == "" || path != feedPath && path != operatorPath {
		return false
	}
	return sameSecret(query.Get("key"), s.key(path, query.Get("desk"), query.Get("operator")))
}

// key opens one route for one operator on one desk, and tells nothing of the token or of other keys. A feed's key lies
// with whoever hosts the calendar, so it does not open the page.
func (s *Site) key(path, desk, operator string) string {
	secret := []byte(s.token)
	if path != feedPath { // the keys of feeds are in people's calendars, and must stay as they are
		secret = signature(secret, []byte(path))
	}
	deskHash := sha256.Sum256([]byte(desk)) // of fixed length, so that no two pairs run together
	return base64.RawURLEncoding.EncodeToString(signature(secret, append(deskHash[:], operator...))[:18])
}

func signature(secret, message []byte) []byte {
	mac := hmac.New(sha256.New, secret)
	mac.Write(message)
	return mac.Sum(nil)
}

// ownAddress is the path and query of an operator's feed or page, with its key where a token is set.
func (s *Site) ownAddress(path, desk, operator string) string {
	query := url.Values{"desk": {desk}, "operator": {operator}}
	if s.token != "" {
		query.Set("key", s.key(path, desk, operator))
	}
	return path + "?" + query.Encode()
}
