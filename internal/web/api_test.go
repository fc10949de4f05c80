package web

import (
	"bufio"
	"encoding/json"
	"maps"
	"mime"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/roster"
)

// strictDescription is the served OpenAPI document, changed so that a field which it does not name is an error.
func strictDescription(t *testing.T, site *Site) *openapi3.T {
	doc, err := openapi3.NewLoader().LoadFromData(get(site, "/api/v1/openapi.yaml").Body.Bytes())
	if err == nil {
		err = doc.Validate(t.Context())
	}
	if err != nil {
		t.Fatal(err)
	}
	var tighten func(*openapi3.SchemaRef)
	tighten = func(schema *openapi3.SchemaRef) {
		if schema == nil {
			return
		}
		for _, property := range schema.Value.Properties {
			schema.Value.AdditionalProperties.Has = new(false)
			tighten(property)
		}
		tighten(schema.Value.Items)
	}
	for _, schema := range doc.Components.Schemas {
		tighten(schema)
	}
	return doc
}

func TestEveryResponseIsAsOpenAPIDescribesIt(t *testing.T) {
	empty := &desk.View{Desk: "empty", Picture: horizon.NewState(horizon.DefaultSettings()).Picture(noon)}
	handover := afterHandover(t)
	handover.Desk = "handover"
	site := siteShowing("", sampleView(t), empty, handover)
	site.Close()
	doc := strictDescription(t, site)
	described := slices.Sorted(maps.Keys(doc.Paths.Map()))
	served := slices.AppendSeq(slices.Collect(maps.Keys(site.handlers())), maps.Keys(site.postHandlers()))
	slices.Sort(served)
	if !slices.Equal(described, served) {
		t.Fatalf("described %q, and served %q", described, served)
	}

	targets := map[string]int{
		"/api/v1/shifts": 400, "/api/v1/shifts?operator=nobody": 404, "/api/v1/shifts?operator=op%2F2": 200,
		"/api/v1/shifts?operator=op-10": 200,
		"/feed.ics":                     400, "/feed.ics?operator=nobody": 404, "/feed.ics?operator=op-1": 200,
		"/operator": 400, "/operator?operator=nobody": 404, "/operator?operator=op-1": 200,
		"/api/v1/explanation": 400, "/api/v1/explanation?fixture=none": 404,
		"/api/v1/explanation?fixture=late&limit=-1": 400,
		"/api/v1/roster?desk=none":                  404, "/api/v1/gaps?timezone=Mars/Olympus": 400,
		"/api/v1/gaps?timezone=Asia/Kolkata&limit=0": 200,
	}
	// The actions have a test of their own, with a desk that carries them out.
	maps.Copy(targets, map[string]int{"/api/v1/cover": 400, "/api/v1/swaps": 400, "/api/v1/cover?operator=op-1": 422})
	for path := range site.handlers() {
		if _, needsMore := targets[path]; !needsMore {
			for _, query := range []string{"", "?desk=empty", "?desk=handover"} {
				targets[path+query] = 200
			}
		}
	}
	for id := range sampleView(t).Problem.Fixtures {
		targets["/api/v1/explanation?fixture="+url.QueryEscape(id)] = 200
		targets["/api/v1/explanation?desk=handover&fixture="+url.QueryEscape(id)] = 200
	}
	for target, status := range targets {
		response := get(site, target)
		path, _, _ := strings.Cut(target, "?")
		responses := doc.Paths.Value(path).Get.Responses
		described := responses.Default()
		if status == http.StatusOK {
			described = responses.Value(strconv.Itoa(status))
		}
		mediaType, _, _ := mime.ParseMediaType(response.Header().Get("Content-Type"))
		content := described.Value.Content[mediaType]
		if response.Code != status || content == nil {
			t.Errorf("%s gives %d as %s, want %d: %s", target, response.Code, mediaType, status, response.Body)
			continue
		}
		var body any
		if mediaType != "application/json" {
			continue
		} else if err := json.Unmarshal(response.Body.Bytes(), &body); err != nil {
			t.Errorf("%s: %v", target, err)
		} else if err := content.Schema.Value.VisitJSON(body); err != nil {
			t.Errorf("%s: %v", target, err)
		}
	}
}

func TestTheRosterIsAPlanFile(t *testing.T) {
	view := sampleView(t)
	shifts, err := roster.DecodePlan(get(siteShowing("", view), "/api/v1/roster").Body.Bytes())
	if err != nil || !slices.EqualFunc(shifts, view.Shifts, roster.Shift.Equal) {
		t.Errorf("got %v, %v", shifts, err)
	}
}

func TestAnOperatorsShiftsComeWithTheirLocksAbsencesAndHours(t *testing.T) {
	var got schedule
	body := get(siteShowing("", afterHandover(t)), "/api/v1/shifts?operator=op-1").Body.Bytes()
	if err := json.Unmarshal(body, &got); err != nil {
		t.Fatal(err)
	}
	// Friday has 4 h less 1 h away, and Saturday 8 h less a break of 30 minutes.
	if !slices.Equal(got.Locked, []string{"saturday"}) || len(got.Absences) != 1 || len(got.Weeks) != 1 ||
		got.Weeks[0].Work != 630 || got.Weeks[0].Limit != 2880 || got.Weeks[0].Target != 2400 {
		t.Errorf("got %s", body)
	}
}

func TestReasonsAndContactsStayOnTheLiveBoard(t *testing.T) {
	view := afterHandover(t)
	var file strings.Builder
	if err := WriteFile(&file, view, nil); err != nil || strings.Contains(file.String(), private) {
		t.Errorf("the file has them, or fails: %v", err)
	}
	site := siteShowing("", view)
	for path := range site.handlers() {
		if path == "/api/v1/updates" {
			continue
		}
		body := get(site, path+"?operator=op-1&fixture=running").Body.String()
		body = strings.ReplaceAll(body, "\r\n ", "") // a calendar folds its lines
		if want := path == "/api/v1/board" || path == "/api/v1/view"; strings.Contains(body, private) != want {
			t.Errorf("%s gives %s", path, body)
		}
	}
}

func TestUncoveredComeMandatoryFirstThenByPriority(t *testing.T) {
	var answer struct{ Fixtures []struct{ ID, Stage string } }
	if err := json.Unmarshal(get(siteShowing("", sampleView(t)), "/api/v1/uncovered").Body.Bytes(),
		&answer); err != nil {
		t.Fatal(err)
	}
	want := []struct{ ID, Stage string }{{"night", "open"}, {"fifth-day", "later"}, {"dear", "open"}, {"clash", "open"}}
	if !slices.Equal(answer.Fixtures, want) {
		t.Errorf("got %v", answer.Fixtures)
	}
}

func TestADeskThatIsGivenUpIsUnavailableAndNotEmpty(t *testing.T) {
	site := siteShowing("", sampleView(t))
	site.Forget("default")
	if got := get(site, "/feed.ics?operator=op-1").Code; got != http.StatusServiceUnavailable {
		t.Errorf("got %d, and a calendar would drop its shifts for an empty feed", got)
	}
}

func TestTheStreamAnnouncesEachViewAndEndsWithTheSite(t *testing.T) {
	view := sampleView(t)
	site := siteShowing("", view)
	response, err := http.Get(serve(t, site, site) + "/api/v1/updates")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	var revisions []int64
	for lines := bufio.NewScanner(response.Body); lines.Scan(); {
		var announced stamp
		if json.Unmarshal([]byte(strings.TrimPrefix(lines.Text(), "data: ")), &announced) != nil {
			continue
		}
		revisions = append(revisions, announced.Revision)
		if announced.Revision == 1 {
			site.Show(afterSickCall(view))
		} else {
			site.Close()
		}
	}
	if !slices.Equal(revisions, []int64{1, 2}) {
		t.Errorf("announced %v", revisions)
	}
}
