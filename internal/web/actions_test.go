package web

import (
	"context"
	"encoding/json"
	"errors"
	"net"
	"net/http"
	"net/http/httptest"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"
	"weak"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/roster"
)

// actingSite is a site whose desk shows the facts of each order as soon as it is sent.
type actingSite struct {
	*testing.T
	*Site
	handler http.Handler
	// down is the error for the next order, which then reaches nobody.
	down error
	sent [][]roster.Event
}

const overrun = `{"action": "overrun", "fixture": "derby", "by": "30m"`

// newActingSite has two operators on shift, one who is off sick and has lost a fixture, and one who is off.
func newActingSite(t *testing.T, listening net.IP, token string, actions Actions) *actingSite {
	now := time.Date(2026, 3, 2, 7, 0, 0, 0, time.UTC)
	hours := roster.Span{Start: roster.Floor(now).Add(60), End: roster.Floor(now).Add(300)}
	facts := roster.NewProblem(roster.Absence{ID: "flu", Operator: "ill", Span: hours, Reason: private})
	var shifts []roster.Shift
	for _, pair := range [][2]string{{"one", "derby"}, {"two", "final"}, {"ill", "friendly"}, {"off", ""}} {
		id := pair[0]
		facts.Put(roster.Operator{ID: id, Skills: map[string]roster.Skill{"soccer": {}}, Contact: "phone of " + id})
		if f := (roster.Fixture{ID: pair[1], Group: "soccer", Span: hours, Priority: 50}); f.ID != "" {
			facts.Put(f)
			facts.Put(roster.Availability{ID: id, Operator: id, Span: roster.Span{Start: hours.Start, End: hours.End + 99}})
			shifts = append(shifts, roster.Shift{
				ID: id, Operator: id, Span: hours, Fixtures: []roster.Assignment{f.Assignment()},
			}.Clone())
		}
	}
	view := &desk.View{Desk: "default", Weights: roster.DefaultWeights(), Losses: []desk.Loss{{Shift: shifts[2]}}}
	view.Picture = horizon.Picture{
		At: now, Window: horizon.DefaultSettings().WindowAt(now), Problem: facts, Shifts: shifts[:2], Started: true,
	}
	a := &actingSite{T: t, Site: New(token)}
	a.now = func() time.Time { return now }
	actions.Inputs = map[string]Input{"default": a}
	a.AllowActions(actions)
	a.Show(view)
	a.handler = guarded(a.Site, listening)
	return a
}

var loopback = net.IPv4(127, 0, 0, 1)

func openSite(t *testing.T) *actingSite {
	return newActingSite(t, loopback, "", Actions{EmbeddedBroker: true})
}

func (a *actingSite) Send(_ context.Context, events []roster.Event) error {
	a.sent = append(a.sent, events)
	if err := a.down; err != nil {
		a.down = nil
		return err
	}
	a.apply(events...)
	return nil
}

func (a *actingSite) Read(context.Context, func(roster.Event)) error { return nil }

func (a *actingSite) apply(events ...roster.Event) {
	old, _ := a.view("")
	view := *old
	view.Problem = view.Problem.Clone()
	view.Revision++
	for _, event := range events {
		view.Problem.Remove(event.Key)
		view.Problem.Put(event.Fact)
	}
	a.Show(&view)
}

// ask sends JSON to localhost, with headers as pairs of name and value.
func (a *actingSite) ask(method, path, body string, headers ...string) *httptest.ResponseRecorder {
	request := httptest.NewRequest(method, "http://localhost:8080"+path, strings.NewReader(body))
	request.Header.Set("Content-Type", "application/json")
	for pair := range slices.Chunk(headers, 2) {
		request.Header.Set(pair[0], pair[1])
		if pair[0] == "Host" {
			request.Host = pair[1]
		}
	}
	response := httptest.NewRecorder()
	a.handler.ServeHTTP(response, request)
	return response
}

// confirmation is the body that confirms an action, which is given without its last brace.
func (a *actingSite) confirmation(action string) string {
	a.Helper()
	response := httptest.NewRecorder()
	request := httptest.NewRequest(http.MethodPost, previewPath, strings.NewReader(action+"}"))
	request.Header.Set("Content-Type", "application/json")
	a.ServeHTTP(response, request)
	var shown preview
	if err := json.Unmarshal(response.Body.Bytes(), &shown); err != nil || response.Code != http.StatusOK {
		a.Fatalf("%s gives %d: %s", action, response.Code, response.Body)
	}
	return action + `, "key": "` + shown.Key + `", "expect": "` + shown.Expect + `"}`
}

func (a *actingSite) expect(response *httptest.ResponseRecorder, status, orders int) {
	a.Helper()
	if response.Code != status || len(a.sent) != orders {
		a.Errorf("got %d and %d orders, want %d and %d: %s", response.Code, len(a.sent), status, orders, response.Body)
	}
}

func TestWhoMayAct(t *testing.T) {
	const basicPlanner = "Basic bWFyaWE6cGxhbg==" // maria:plan
	for _, c := range []struct {
		name                        string
		listening                   net.IP
		token, planner, credentials string
		embedded                    bool
		right                       string
		previewed, confirmed        int
	}{
		{"the demo", loopback, "", "", "", true, mayAct, 200, 200},
		{"a broker of one's own", loopback, "", "", "", false, mayCopy, 200, 403},
		{"the token for reading", loopback, "read", "", "Bearer read", true, mayCopy, 200, 403},
		{"the same beyond loopback", net.IPv4zero, "read", "", "Bearer read", true, mayCopy, 200, 403},
		{"no token beyond loopback", net.IPv4zero, "", "", "", true, "", 401, 401},
		{"an empty token", net.IPv4zero, "read", "", "Basic Og==", true, "", 401, 401},
		{"the planner's token is set", loopback, "", "plan", "", true, needsToken, 200, 403},
		{"a wrong one", loopback, "", "plan", "Bearer plot", true, needsToken, 200, 403},
		{"a wrong one beyond loopback", net.IPv4zero, "read", "plan", "Bearer plot", true, "", 403, 403},
		{"a reader", net.IPv4zero, "read", "plan", "Bearer read", false, needsToken, 200, 403},
		{"the metrics' token", net.IPv4zero, "read", "plan", "Bearer metrics", false, "", 403, 403},
		{"a planner", net.IPv4zero, "read", "plan", "Bearer plan", false, mayAct, 200, 200},
		{"a planner in a browser", net.IPv4zero, "", "plan", basicPlanner, false, mayAct, 200, 200},
		{"nobody, beside a planner", net.IPv4zero, "", "plan", "", false, "", 401, 401},
	} {
		t.Run(c.name, func(t *testing.T) {
			a := newActingSite(t, c.listening, c.token, Actions{Token: c.planner, EmbeddedBroker: c.embedded})
			a.AllowMetrics("metrics")
			var got right
			err := json.Unmarshal(a.ask("GET", actionsPath, "", "Authorization", c.credentials).Body.Bytes(), &got)
			if err != nil || got.Right != c.right {
				t.Errorf("the right is %+v, %v", got, err)
			}
			a.expect(a.ask("POST", previewPath, overrun+"}", "Authorization", c.credentials), c.previewed, 0)
			orders := 0
			if c.confirmed == http.StatusOK {
				orders = 1
			}
			a.expect(a.ask("POST", confirmPath, a.confirmation(overrun), "Authorization", c.credentials), c.confirmed, orders)
			if c.credentials == basicPlanner && a.sent[0][0].Actor != "maria" {
				t.Errorf("the event is %+v", a.sent[0][0])
			}
		})
	}
}

func TestNoKeyIsMadeFromAnEmptyToken(t *testing.T) {
	a := newActingSite(t, net.IPv4zero, "", Actions{Token: "plan"})
	a.expect(a.ask("GET", feedPath+"?desk=default&operator=one&key="+a.key(feedPath, "default", "one"), ""), 401, 0)
}

func TestAnActionComesFromTheBoardAlone(t *testing.T) {
	for _, headers := range [][]string{
		{"Origin", "https://elsewhere.example"},
		{"Origin", "null"},
		{"Origin", "http://localhost:9999"},
		{"Sec-Fetch-Site", "cross-site"},
		{"Sec-Fetch-Site", "same-site"},
	} {
		a := newActingSite(t, loopback, "", Actions{Token: "plan"})
		for _, path := range []string{previewPath, confirmPath} {
			a.expect(a.ask("POST", path, a.confirmation(overrun), append(headers, "Authorization", "Bearer plan")...), 403, 0)
		}
	}
	// A name that is rebound to loopback is its own origin, and so is a proxy that was set up for readers.
	a := openSite(t)
	for _, headers := range [][]string{
		{"Host", "rebound.example:8080", "Origin", "http://rebound.example:8080", "Sec-Fetch-Site", "same-origin"},
		{"Host", "rebound.example:8080"},
		{"Origin", "https://board.example", "Sec-Fetch-Site", "same-origin"},
		{"X-Forwarded-For", "192.0.2.1"},
	} {
		a.expect(a.ask("POST", confirmPath, a.confirmation(overrun), headers...), 403, 0)
	}
	a.expect(a.ask("POST", confirmPath, a.confirmation(overrun), "Content-Type", "text/plain"), 415, 0)
	a.expect(a.ask("GET", confirmPath, a.confirmation(overrun)), 405, 0)
	a.expect(a.ask("POST", confirmPath, a.confirmation(overrun), "Origin", "http://localhost:8080"), 200, 1)
}

func TestABadBodySendsNothing(t *testing.T) {
	a := openSite(t)
	good := a.confirmation(overrun)
	for body, status := range map[string]int{
		strings.Repeat(" ", maxActionBytes) + good: 413,
		"":                                       400,
		"[]":                                     400,
		good + good:                              400,
		overrun + "}":                            400,
		strings.Replace(good, `"30m"`, "30", 1):  400,
		strings.Replace(good, `"by"`, `"bi"`, 1): 400,
		strings.Replace(good, "derby", "darby", 1):          422,
		strings.Replace(good, "{", `{"actor": "a\nb", `, 1): 422,
	} {
		a.expect(a.ask("POST", confirmPath, body), status, 0)
	}
}

func TestADoubleClickActsOnce(t *testing.T) {
	a := openSite(t)
	body, otherTab := a.confirmation(overrun+`, "actor": "Maria"`), a.confirmation(overrun)
	answers := make([]*httptest.ResponseRecorder, 8)
	var clicks sync.WaitGroup
	for i := range answers {
		clicks.Go(func() { answers[i] = a.ask("POST", confirmPath, body) })
	}
	clicks.Wait()
	for _, answer := range append(answers, a.ask("POST", confirmPath, body)) {
		a.expect(answer, 200, 1)
		if answer.Body.String() != answers[0].Body.String() {
			t.Errorf("got %s and %s", answer.Body, answers[0].Body)
		}
	}
	if actor := a.sent[0][0].Actor; actor != "Maria" {
		t.Errorf("the actor is %q", actor)
	}
	a.expect(a.ask("POST", confirmPath, strings.Replace(body, "30m", "45m", 1)), 422, 1)
	a.expect(a.ask("POST", confirmPath, otherTab), 409, 1)
}

func TestARememberedConfirmationKeepsNoOldRosterInMemory(t *testing.T) {
	a := openSite(t)
	view, _ := a.view("")
	old := weak.Make(view)
	body := a.confirmation(overrun)
	a.expect(a.ask("POST", confirmPath, body), 200, 1)
	runtime.GC()
	if old.Value() != nil {
		t.Error("the roster from before the action is still held")
	}
	a.expect(a.ask("POST", confirmPath, body), 200, 1)
}

func TestAConfirmationThatFailedSendsTheSameEventsAgain(t *testing.T) {
	a := openSite(t)
	a.down = errors.New("no broker answers")
	body := a.confirmation(overrun)
	a.expect(a.ask("POST", confirmPath, body), 503, 1)
	a.expect(a.ask("POST", confirmPath, body), 200, 2)
	if !slices.Equal(a.sent[0], a.sent[1]) {
		t.Errorf("got %v", a.sent)
	}
}

func TestAConfirmationHoldsOnlyWhileItsOutcomeDoes(t *testing.T) {
	a := openSite(t)
	sick := a.confirmation(`{"action": "sick", "operator": "one"`)
	a.apply(roster.Event{Key: roster.Fixture{ID: "friendly"}.Key()})
	late := a.confirmation(`{"action": "sick", "operator": "two", "until": "09:00"`)
	a.expect(a.ask("POST", confirmPath, sick), 200, 1)
	a.apply(roster.Event{Key: roster.Fixture{ID: "final"}.Key()})
	a.apply(roster.Event{Fact: roster.Absence{ID: "x", Operator: "two", Span: roster.Span{
		Start: roster.Floor(a.now()).Add(120), End: roster.Floor(a.now()).Add(900),
	}}})
	response := a.ask("POST", confirmPath, late)
	a.expect(response, 409, 1)
	if !strings.Contains(response.Body.String(), `"preview":{"title":"two is`) {
		t.Errorf("got %s", response.Body)
	}
}

func TestABlockedPinIsSentOnlyByForce(t *testing.T) {
	a := openSite(t)
	a.apply(roster.Event{Fact: roster.Pin{ID: "derby", Operator: "one"}})
	const pin = `{"action": "pin", "fixture": "derby", "operator": "ill"`
	a.expect(a.ask("POST", confirmPath, a.confirmation(pin)), 422, 0)
	a.expect(a.ask("POST", confirmPath, a.confirmation(pin+`, "force": true`)), 200, 1)
}

func TestTheActionsAreAsOpenAPIDescribesThem(t *testing.T) {
	a := openSite(t)
	doc := strictDescription(t, a.Site)
	const cover = `{"action": "cover", "operator": "ill", "with": "off", "day": "today"`
	outdated := overrun + `, "key": "k", "expect": "other"}`
	for _, c := range []struct{ method, target, body, holds string }{
		{"GET", "/api/v1/cover?operator=ill", "", `"contact":"phone of off"`},
		{"GET", "/api/v1/swaps?operator=one", "", `"candidates":[{"operator":"two"`},
		{"POST", previewPath + "?timezone=Asia/Tokyo", cover + "}", "ill --with off --day today --timezone Asia/Tokyo"},
		{"POST", confirmPath, outdated, "The roster has changed"},
		{"POST", confirmPath, a.confirmation(cover), `"sent":true`},
	} {
		response := a.ask(c.method, c.target, c.body)
		path, _, _ := strings.Cut(c.target, "?")
		described := doc.Paths.Value(path).GetOperation(c.method).Responses.Value(strconv.Itoa(response.Code))
		var body any
		err := json.Unmarshal(response.Body.Bytes(), &body)
		if err == nil && described != nil {
			err = described.Value.Content["application/json"].Schema.Value.VisitJSON(body)
		}
		text := response.Body.String()
		if err != nil || described == nil || !strings.Contains(text, c.holds) || strings.Contains(text, private) {
			t.Errorf("%s gives %d, %v: %s", c.target, response.Code, err, text)
		}
	}
}
