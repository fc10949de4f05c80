package web

import (
	"encoding/json"
	"net"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/testkit/browser"
	"github.com/rosterd/rosterd/roster"
)

// afterHandoverToldOf is afterHandover with the revision that made it, whose cause names the first operator.
func afterHandoverToldOf(t *testing.T) *desk.View {
	before, view := sampleView(t), afterHandover(t)
	changes := []roster.Change{
		{Before: &before.Shifts[0], After: &view.Shifts[0], Reason: roster.ReasonForced, Events: []string{"e"}},
		{After: &view.Shifts[3], Reason: roster.ReasonForced, Events: []string{"e"}},
	}
	causes := map[string]string{"e": "Early desk is off sick"}
	view.Recent = []desk.Replan{{Revision: 1, At: noon, Changes: changes, Causes: causes}}
	view.LastChanges = map[string]desk.LastChange{
		"op-1":  {Revision: 1, At: noon, Changes: changes[:1]},
		"op-10": {Revision: 1, At: noon, Changes: changes[1:]},
		"op/2":  {Revision: 1, At: noon, Changes: []roster.Change{{Before: &before.Shifts[2]}}},
	}
	return view
}

func addressesOf(t *testing.T, site *Site, operator string) (page, feed string) {
	t.Helper()
	var answer struct{ Page, Feed string }
	body := get(site, "/api/v1/shifts?desk=default&operator="+url.QueryEscape(operator)).Body.Bytes()
	if err := json.Unmarshal(body, &answer); err != nil || answer.Page == "" {
		t.Fatalf("%v in %s", err, body)
	}
	return answer.Page, answer.Feed
}

func TestAnOperatorsPageTellsOfTheirOwnWorkInTheirOwnZone(t *testing.T) {
	site := siteShowing("", afterHandoverToldOf(t))
	page := get(site, "/operator?operator=op-1").Body.String()
	for _, want := range []string{
		"your own time zone, Asia/Tokyo", "Fri 27 Mar at 21:00", "19:00-Sun 03:00", "Centre court (tennis)",
		"22:00-22:30</span> <span>Break", "21:00-22:00</span> <span>Away", ">Now<", ">Tomorrow<",
		"Your shift Fri 27 Mar 19:00-23:00 is now away 21:00-22:00; stops watching running at 21:00.",
		"10 h 30 min</b> Your target is 40 h. Your limit is 48 h.",
	} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	site.now = hours(14, 14).Start.Time
	if page := get(site, "/operator?operator=op-1").Body.String(); strings.Count(page, "<details") != 1 {
		t.Errorf("a shift that is over is still listed:\n%s", page)
	}
}

func TestAnOperatorsPageShowsNothingOfAnybodyElse(t *testing.T) {
	second := sampleView(t)
	second.Desk = "another-desk"
	site := siteShowing("secret", afterHandoverToldOf(t), second)
	for operator, others := range map[string][]string{
		"op-10": {"Early desk", "op-1&", "op-1 ", "op/2", "struck", "Centre court", "Tokyo"},
		"op-1":  {"op-10", "op/2", "struck"},
	} {
		address, _ := addressesOf(t, site, operator)
		page := get(guarded(site, net.IPv4zero), address).Body.String()
		if !strings.Contains(page, "running") {
			t.Fatalf("%s gives %s", address, page)
		}
		for _, other := range append(others, private, "sick", "doctor", "secret") {
			if strings.Contains(page, other) {
				t.Errorf("the page of %s has %q", operator, other)
			}
		}
	}
	address, _ := addressesOf(t, site, "op-1")
	site.Forget("default")
	if got := get(guarded(site, net.IPv4zero), address); got.Code != http.StatusNotFound ||
		strings.Contains(got.Body.String(), second.Desk) {
		t.Errorf("with its desk gone the page gives %d: %s", got.Code, got.Body)
	}
}

func TestAPagesKeyOpensThatPageAlone(t *testing.T) {
	second := sampleView(t)
	second.Desk = "second"
	site := siteShowing("secret", sampleView(t), second)
	handler := guarded(site, net.IPv4zero)
	page, feed := addressesOf(t, site, "op-1")
	if got := get(handler, page).Code; got != http.StatusOK {
		t.Fatalf("%s gives %d", page, got)
	}
	_, query, _ := strings.Cut(page, "?")
	closed := map[string]int{
		strings.Replace(page, "op-1", "op-10", 1):               http.StatusForbidden,
		strings.Replace(page, "desk=default", "desk=second", 1): http.StatusForbidden,
		strings.Replace(page, "?", "?operator=op-10&", 1):       http.StatusForbidden,
		strings.Replace(feed, feedPath, operatorPath, 1):        http.StatusForbidden,
	}
	paths := []string{"/", "/assets/main.js", "/metrics", "/status", operatorPath + "/../api/v1/board", confirmPath}
	for path := range site.handlers() {
		paths = append(paths, path)
	}
	for _, path := range paths {
		if path != operatorPath {
			closed[path+"?"+query] = http.StatusUnauthorized
		}
	}
	for address, want := range closed {
		if got := get(handler, address).Code; got != want {
			t.Errorf("%s gives %d, want %d", address, got, want)
		}
	}
	if get(guarded(siteShowing("changed", sampleView(t)), net.IPv4zero), page).Code != http.StatusForbidden {
		t.Error("the address outlives the token")
	}
	open := siteShowing("", sampleView(t))
	forged := operatorPath + "?operator=op-1&key=" + open.key(operatorPath, "", "op-1")
	if get(guarded(open, net.IPv4zero), forged).Code != http.StatusForbidden {
		t.Error("a key that is made from no token opens the page")
	}
}

func TestTheKeyOfAFeedIsThatOfEarlierReleases(t *testing.T) {
	if got := New("secret").key(feedPath, "default", "op-1"); got != "-bKv7v7_qFgBI17NY7udS8d1" {
		t.Errorf("got %s, and every calendar would lose its feed", got)
	}
}

func TestAnOperatorsPageOnAPhoneKeepsNamesAsText(t *testing.T) {
	view := afterHandoverToldOf(t)
	view.Problem.Put(roster.Operator{ID: "op/2", Name: markup + strings.Repeat("W", 80)})
	site := siteShowing("secret", view)
	server, page := serve(t, site, site), browser.Start(t)
	address, feed := addressesOf(t, site, "op/2")
	page.Do(chromedp.EmulateViewport(390, 844))
	page.Open(server + address)
	page.Wait(`document.getElementById("address").value`)
	for _, claim := range []string{
		`!window.struck && !document.querySelector("img")`,
		`document.querySelector("h1").textContent.startsWith("</script><img src=x")`,
		`document.querySelector("#shifts li").textContent.includes("</script><img src=x")`,
		`getComputedStyle(document.getElementById("subscribe")).display === "block"`,
		`document.documentElement.scrollWidth <= 390`,
	} {
		if !browser.Eval[bool](page, claim) {
			t.Errorf("false: %s", claim)
		}
	}
	link := browser.Eval[string](page, `document.getElementById("subscribe").href`)
	if want := strings.Replace(server, "http:", "webcal:", 1) + feed; link != want {
		t.Errorf("the link is %s, want %s", link, want)
	}
}
