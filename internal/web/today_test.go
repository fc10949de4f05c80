package web

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/internal/sample"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

func answerOf[T any](t *testing.T, site *Site, target string) T {
	t.Helper()
	var answer T
	if err := json.Unmarshal(get(site, target).Body.Bytes(), &answer); err != nil {
		t.Fatal(err)
	}
	return answer
}

func TestTheBoardAndItsSmallAnswerAgreeAsTheClockMoves(t *testing.T) {
	view := sampleView(t)
	view.Problem.Put(roster.Fixture{ID: "evening", Group: "tennis", Span: hours(18, 20), Priority: 30})
	site := siteShowing("", view)
	for _, c := range []struct {
		hour          float64
		today, urgent string
	}{{12, "25.0%", "night"}, {18, "0.0%", "evening"}, {20, "", "night"}} {
		site.now = hours(c.hour, c.hour).Start.Time
		whole, small := answerOf[present](t, site, "/api/v1/board"), answerOf[present](t, site, "/api/v1/attention")
		gaps := answerOf[explain.Gaps](t, site, "/api/v1/gaps")
		if !reflect.DeepEqual(whole, small) || !reflect.DeepEqual(gaps.Coverage, small.Coverage) {
			t.Errorf("at %v they differ:\n%+v\n%+v\n%+v", c.hour, whole, small, gaps.Coverage)
		}
		if small.Coverage.Today.Percent != c.today || small.Attention[0].Fixture != c.urgent {
			t.Errorf("at %v today is %+v, with %+v", c.hour, small.Coverage.Today, small.Attention)
		}
	}
}

func TestTheBoardHasAbsencesHandoversHoursAndWhatIsCalledOff(t *testing.T) {
	b := newBoard(afterHandover(t), time.UTC, noon)
	want := []handover{{Fixture: "running", At: roster.Floor(noon), From: "op-1", To: "op-10"}}
	if !reflect.DeepEqual(b.Handovers, want) {
		t.Errorf("the handovers are %+v", b.Handovers)
	}
	if len(b.Absences) != 1 || b.Absences[0].What != "away" || b.Absences[0].Undoable {
		t.Errorf("the absences are %+v", b.Absences)
	}
	if len(b.Hours) != 3 || b.Hours[0].Text != "10 h 30 min of 48 h, target 40 h" {
		t.Errorf("the hours are %+v", b.Hours)
	}
	if len(b.CalledOff) != 1 || b.CalledOff[0].ID != "night" {
		t.Errorf("called off are %+v", b.CalledOff)
	}
}

func TestAFileDoesNotSayThatSomebodyIsSick(t *testing.T) {
	view := sampleView(t)
	view.Problem.Put(roster.Absence{ID: "a", Operator: "op-10", Span: hours(0, 48), Reason: "sick"})
	var file strings.Builder
	err := WriteFile(&file, explain.ViewOf(view.Problem, view.Shifts, view.Weights, time.UTC), nil)
	if err != nil || !strings.Contains(file.String(), `"what":"absent"`) {
		t.Errorf("the file says more than that they are absent, or fails: %v", err)
	}
}

func TestAFeedNamesNoMethod(t *testing.T) {
	text := get(siteShowing("", sampleView(t)), feedPath+"?operator=op-1").Body.String()
	if strings.Contains(text, "METHOD") || !strings.Contains(text, "BEGIN:VEVENT") {
		t.Errorf("got %s", text)
	}
}

// BenchmarkAnswers times the daemon's side of the live board at the case study's size, as a browser asks for it.
func BenchmarkAnswers(b *testing.B) {
	size := sample.CaseStudy()
	size.Start = friday
	request := solver.Request{Problem: sample.Problem(size, 1), Weights: roster.DefaultWeights()}
	result, err := solver.Solve(b.Context(), request, solver.Options{Iterations: 200_000, Threads: 1, Seed: 1})
	if err != nil {
		b.Fatal(err)
	}
	site := siteShowing("", &desk.View{Desk: "default", Weights: request.Weights, Picture: horizon.Picture{
		At: noon, Window: horizon.DefaultSettings().WindowAt(noon), Problem: request.Problem, Shifts: result.Plan.Shifts,
	}})
	for name, target := range map[string]string{
		"board":       "/api/v1/board",
		"attention":   "/api/v1/attention",
		"explanation": "/api/v1/explanation?fixture=" + result.Plan.Shifts[len(result.Plan.Shifts)/2].Fixtures[0].ID,
		"operator":    "/operator?operator=" + result.Plan.Shifts[0].Operator,
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				asked, response := httptest.NewRequest(http.MethodGet, target, nil), httptest.NewRecorder()
				asked.Header.Set("Accept-Encoding", "gzip")
				site.ServeHTTP(response, asked)
				if response.Code != http.StatusOK {
					b.Fatal(response.Body)
				}
			}
		})
	}
}
