package replay

import (
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/rosterd/rosterd/internal/testkit/browser"
	"github.com/rosterd/rosterd/roster"
)

func TestTheReportStandsAloneAndNamesStayText(t *testing.T) {
	const markup = `</title></svg><img src=/x>`
	named := operator
	slot := availability
	match := fixture
	named.ID = "o" + markup
	named.Name = "n" + markup
	named.Skills = map[string]roster.Skill{"g" + markup: {}}
	slot.Operator = named.ID
	match.Name = "f" + markup
	match.Group = "g" + markup
	unmet := roster.Fixture{ID: "u" + markup, Group: "curling", Span: hours(58, 60), Priority: 10, Mandatory: true}
	options := optionsFor(t, upsert(monday, named), upsert(monday, slot), upsert(monday, match), upsert(monday, unmet),
		removal(hour(61), slot))
	options.Hindsight, options.Rivals = true, builtIn(options.Ours)
	options.Actual = write(t, "plan.json",
		`{"shifts": [{"id": "s`+markup+`", "operator": "op",
		"start": "2026-03-04T10:00:00Z", "end": "2026-03-04T14:00:00Z"}]}`)
	replayed(t, options)

	html := read(t, options.Out, reportFile)
	const namespace = `xmlns="http://www.w3.org/2000/svg"` // a name, which no browser fetches
	if strings.Contains(html, "NaN") || strings.Contains(html, "Inf") || strings.Contains(html, "ZgotmplZ") ||
		strings.Count(html, "://") != strings.Count(html, namespace) {
		t.Error("the page holds an address, or a value that could not be drawn")
	}
	var others atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/" && r.URL.Path != "/favicon.ico" {
			others.Add(1)
		}
		_, _ = w.Write([]byte(html))
	}))
	defer server.Close()
	page := browser.Start(t)
	page.Open(server.URL)

	texts := func(selector string) []string {
		return browser.Eval[[]string](page, `[...document.querySelectorAll("`+selector+`")].map(e => e.textContent)`)
	}
	for _, first := range []string{"o", "n", "g", "f", "u", "s"} {
		if !strings.Contains(texts("main")[0], first+markup) {
			t.Errorf("%q is not shown as text", first+markup)
		}
	}
	if len(texts("img, script, link")) > 0 || others.Load() > 0 {
		t.Error("a name became an element, or the page fetched something")
	}
	if got, want := texts("#comparison thead th"),
		[]string{"actual", "ours", "cold", "paper", "priority-first", "hindsight"}; !slices.Equal(got, want) {
		t.Errorf("the columns are %q", got)
	}
	if got := texts("#comparison tbody tr:first-child td"); got[0] != "0" || got[1] != "90" {
		t.Errorf("the priorities are %q", got)
	}
	if dots := len(texts("figure:first-child circle")); dots != 4 {
		t.Errorf("value against disturbance shows %d policies", dots)
	}
	shown := func() []string {
		return browser.Eval[[]string](page,
			`[...document.querySelectorAll("#timeline svg")].filter(e => e.checkVisibility()).map(e => e.ariaLabel)`)
	}
	before := shown()
	page.Do(chromedp.Click(`label[for="tab-2"]`))
	if got := append(before, shown()...); !slices.Equal(got,
		[]string{"The shifts of ours, by operator", "The shifts of cold, by operator"}) {
		t.Errorf("the timelines shown before and after a click are %q", got)
	}

	page.Resize(browser.Phone)
	smallest := browser.Eval[float64](page, `Math.min(...[...document.querySelectorAll("figure text")]
		.map(e => parseFloat(getComputedStyle(e).fontSize) * e.getScreenCTM().a))`)
	spills := browser.Eval[bool](page, `document.documentElement.scrollWidth > document.documentElement.clientWidth`)
	if smallest < 10 || spills {
		t.Errorf("on a phone, a chart's label is %.1f px high, and that the page is too wide is %t", smallest, spills)
	}
}
