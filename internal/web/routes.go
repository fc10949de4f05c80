package web

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/klauspost/compress/gzhttp"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/explain"
)

const feedPath = "/feed.ics"

// handlers has every route for reading that openapi.yaml describes.
func (s *Site) handlers() map[string]http.Handler {
	return map[string]http.Handler{
		"/api/v1/desks":        http.HandlerFunc(s.serveDesks),
		updatesPath:            http.HandlerFunc(s.serveUpdates),
		"/api/v1/openapi.yaml": http.HandlerFunc(serveOpenAPI),
		"/api/v1/roster":       s.forDesk(serveRoster),
		"/api/v1/roster.csv":   s.forDesk(serveCSV),
		"/api/v1/shifts":       s.forDesk(s.serveShifts),
		"/api/v1/uncovered":    s.forDesk(s.serveUncovered),
		"/api/v1/explanation":  s.forDesk(s.serveExplanation),
		"/api/v1/gaps":         s.forDesk(s.serveGaps),
		"/api/v1/board":        s.forDesk(s.serveBoard),
		"/api/v1/view":         s.forDesk(serveView),
		"/api/v1/cover":        s.forDesk(s.serveCover),
		"/api/v1/swaps":        s.forDesk(s.serveSwaps),
		actionsPath:            http.HandlerFunc(s.serveRight),
		"/api/v1/attention":    s.forDesk(s.serveAttention),
		operatorPath:           http.HandlerFunc(s.serveOperator),
		feedPath:               s.forDesk(serveFeed),
	}
}

func serveView(w http.ResponseWriter, r request) error { return writeJSON(w, r.view) }

func (s *Site) newRoutes() http.Handler {
	routes := http.NewServeMux()
	for path, handler := range s.handlers() {
		routes.Handle(path, handler)
	}
	routes.HandleFunc("/{$}", servePage)
	routes.HandleFunc("/assets/{name}", serveAsset)
	routes.HandleFunc("/", func(w http.ResponseWriter, _ *http.Request) {
		refuse(w, http.StatusNotFound, "there is nothing at this address: /api/v1/openapi.yaml lists the routes")
	})
	return routes
}

// request is a question about one desk, with the zone that it asks for or else the desk's own.
type request struct {
	*http.Request
	view *desk.View
	zone *time.Location
}

func (s *Site) forDesk(serve func(http.ResponseWriter, request) error) http.Handler {
	return gzhttp.GzipHandler(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		asked, err := s.newRequest(r)
		if err == nil {
			err = serve(w, asked)
		}
		// Any other error is a failed write, which leaves nobody to tell.
		if refused, ok := errors.AsType[refusal](err); ok {
			refuse(w, refused.status, refused.message)
		}
	}))
}

func (s *Site) newRequest(r *http.Request) (request, error) {
	view, err := s.view(r.URL.Query().Get("desk"))
	if err != nil {
		return request{}, err
	}
	zone := explain.Zone(view)
	if name := r.URL.Query().Get("timezone"); name != "" {
		zone, err = time.LoadLocation(name)
		if err != nil {
			message := fmt.Sprintf("%.60q is not a known time zone: give one such as Europe/Vienna", name)
			return request{}, refusal{http.StatusBadRequest, message}
		}
	}
	return request{r, view, zone}, nil
}

func (r request) required(name string) (string, error) {
	value := r.URL.Query().Get(name)
	if value == "" {
		return "", refusal{http.StatusBadRequest, "the address needs the parameter " + name}
	}
	return value, nil
}

// refusal is an error for the client to read.
type refusal struct {
	status  int
	message string
}

func (r refusal) Error() string { return r.message }

func refuse(w http.ResponseWriter, status int, message string) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(map[string]string{"error": message})
}

func writeJSON(w http.ResponseWriter, value any) error {
	body, err := json.Marshal(value)
	if err != nil {
		return refusal{http.StatusInternalServerError, err.Error()}
	}
	w.Header().Set("Content-Type", "application/json")
	_, err = w.Write(append(body, '\n'))
	return err
}

// list gives [] in JSON where a nil slice would give null.
func list[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}
