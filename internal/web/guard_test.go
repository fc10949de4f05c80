package web

import (
	"encoding/json"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

// guarded opens no socket: the guard goes by the address that it is told.
func guarded(site *Site, listening net.IP) http.Handler {
	routes := http.NewServeMux()
	routes.Handle("/", site)
	for _, path := range []string{"/healthz", "/readyz", "/metrics"} {
		routes.HandleFunc(path, func(http.ResponseWriter, *http.Request) {})
	}
	return site.Guard(&net.TCPAddr{IP: listening, Port: 8080}, routes)
}

func TestOnLoopbackOnlyLoopbackHostsAreAnswered(t *testing.T) {
	for _, listening := range []net.IP{net.IPv4(127, 0, 0, 1), net.IPv6loopback} {
		handler := guarded(siteShowing("", sampleView(t)), listening)
		for host, want := range map[string]int{
			"localhost:8080": 200, "LOCALHOST": 200, "127.0.0.1:8080": 200, "[::1]:8080": 200, "[::1]": 200,
			"rebound.example:8080": 403, "localhost.example": 403, "127.0.0.1.example": 403,
		} {
			for _, path := range []string{"/", "/api/v1/roster", "/metrics", "/healthz"} {
				if got := get(handler, "http://"+host+path).Code; got != want {
					t.Errorf("listening on %s, %s%s gives %d, want %d", listening, host, path, got, want)
				}
			}
		}
	}
}

func TestTheTokenIsDemandedForAllButHealth(t *testing.T) {
	for _, c := range []struct {
		name, token string
		listening   net.IP
	}{{"beyond loopback", "secret", net.IPv4zero}, {"on loopback", "secret", net.IPv6loopback},
		{"with none set", "", net.IPv6unspecified}} {
		site := siteShowing(c.token, sampleView(t))
		site.Close() // so that the stream ends by itself
		paths := []string{"/", "/assets/main.js", "/metrics", "/healthz/../api/v1/roster", "/nothing"}
		for path := range site.handlers() {
			paths = append(paths, path)
		}
		for _, path := range paths {
			for credentials, right := range map[string]bool{
				"": false, "Bearer ": false, "Bearer wrong": false, "secret": false, "Basic c2VjcmV0Og==": false,
				"Basic Og==":    false,
				"Bearer secret": true, "bearer secret": true, "Basic YW55OnNlY3JldA==": true,
			} {
				request, response := httptest.NewRequest(http.MethodGet, "http://localhost"+path, nil),
					httptest.NewRecorder()
				request.Header.Set("Authorization", credentials)
				guarded(site, c.listening).ServeHTTP(response, request)
				wrongPlanner := path == actionsPath && response.Code == http.StatusForbidden
				admitted := response.Code != http.StatusUnauthorized && !wrongPlanner
				if admitted != (right && c.token != "") {
					t.Errorf("%s: %s with %q gives %d", c.name, path, credentials, response.Code)
				}
			}
		}
		for _, path := range []string{"/healthz", "/readyz"} {
			if got := get(guarded(site, c.listening), "http://localhost"+path).Code; got != http.StatusOK {
				t.Errorf("%s: %s gives %d", c.name, path, got)
			}
		}
	}
}

func TestAFeedAddressOpensThatFeedAlone(t *testing.T) {
	second := sampleView(t)
	second.Desk = "second"
	site := siteShowing("secret", sampleView(t), second)
	var answer struct{ Feed string }
	if err := json.Unmarshal(get(site, "/api/v1/shifts?operator=op-1").Body.Bytes(), &answer); err != nil {
		t.Fatal(err)
	}
	handler := guarded(site, net.IPv4zero)
	if response := get(handler, answer.Feed); response.Code != http.StatusOK ||
		strings.Contains(answer.Feed, "secret") {
		t.Fatalf("%s gives %d", answer.Feed, response.Code)
	}
	for old, other := range map[string]string{
		"op-1": "op-10", "desk=default": "desk=second", "?": "?operator=op-10&", "key=": "key=x",
		feedPath: "/api/v1/shifts",
	} {
		if address := strings.Replace(answer.Feed, old, other,
			1); get(handler, address).Code != http.StatusUnauthorized {
			t.Errorf("%s is open", address)
		}
	}
	if get(guarded(siteShowing("changed", sampleView(t)), net.IPv4zero), answer.Feed).Code != http.StatusUnauthorized {
		t.Error("the address outlives the token")
	}
}

func TestNothingButReadingIsAllowed(t *testing.T) {
	for _, method := range []string{http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete} {
		response := httptest.NewRecorder()
		siteShowing("", sampleView(t)).ServeHTTP(response, httptest.NewRequest(method, "/api/v1/roster", nil))
		if response.Code != http.StatusMethodNotAllowed {
			t.Errorf("%s gives %d", method, response.Code)
		}
	}
}
