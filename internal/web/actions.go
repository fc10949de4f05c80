package web

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"strings"
	"time"

	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/internal/planner/overrule"
	"github.com/rosterd/rosterd/roster"
)

const (
	actionsPath = "/api/v1/actions"
	previewPath = actionsPath + "/preview"
	confirmPath = actionsPath + "/confirm"

	maxActionBytes = 16 << 10
	bodyTimeout    = 10 * time.Second
)

// posted is the body of a dry run or a confirmation.
type posted struct {
	overrule.Action
	// Key and Expect come from the dry run that is confirmed.
	Key    string `json:"key"`
	Expect string `json:"expect"`
	Actor  string `json:"actor"`
}

// preview is a dry run, with all that it takes to confirm it or to run it in a terminal.
type preview struct {
	overrule.Report
	Blocked  string `json:"blocked,omitempty"`
	Forcible bool   `json:"forcible,omitempty"`
	Command  string `json:"command"`
	Key      string `json:"key"`
	Expect   string `json:"expect"`
}

type postHandler func(http.ResponseWriter, request, posted) error

// postHandlers has the routes of openapi.yaml that take an action.
func (s *Site) postHandlers() map[string]postHandler {
	return map[string]postHandler{previewPath: s.servePreview, confirmPath: s.serveConfirm}
}

var sameOrigin http.CrossOriginProtection

// servePost wants JSON, which no form can send, and which a page from elsewhere may send only if CORS allowed it.
func (s *Site) servePost(w http.ResponseWriter, r *http.Request, serve postHandler) {
	mediaType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	switch allowed := s.rightOf(r); {
	case r.Method != http.MethodPost:
		w.Header().Set("Allow", http.MethodPost)
		refuse(w, http.StatusMethodNotAllowed, "an action must be posted")
	case sameOrigin.Check(r) != nil:
		refuse(w, http.StatusForbidden, "an action must come from the board itself, and not from another site")
	case r.URL.EscapedPath() == confirmPath && allowed.Right != mayAct:
		refuse(w, http.StatusForbidden, allowed.Why)
	case mediaType != "application/json":
		refuse(w, http.StatusUnsupportedMediaType, "an action must have Content-Type: application/json")
	default:
		body, err := readPosted(w, r)
		s.forDesk(func(w http.ResponseWriter, asked request) error {
			if err != nil {
				return err
			}
			return serve(w, asked, body)
		}).ServeHTTP(w, r)
	}
}

func readPosted(w http.ResponseWriter, r *http.Request) (posted, error) {
	// The server has no timeout of its own for a body. A writer that can set none is a test's.
	connection := http.NewResponseController(w)
	_ = connection.SetReadDeadline(time.Now().Add(bodyTimeout))
	text, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxActionBytes))
	if err == nil {
		_ = connection.SetReadDeadline(time.Time{})
	}
	var body posted
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return body, refusal{http.StatusRequestEntityTooLarge, fmt.Sprintf("an action may have %d bytes", maxActionBytes)}
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err == nil {
		err = decoder.Decode(&body)
	}
	if wrong, mistyped := errors.AsType[*json.UnmarshalTypeError](err); mistyped {
		field := wrong.Field[strings.LastIndex(wrong.Field, ".")+1:]
		message := fmt.Sprintf("%s: must not be %.40s", cmp.Or(field, "the body"), wrong.Value)
		return body, refusal{http.StatusBadRequest, message}
	}
	if err != nil || !json.Valid(text) {
		message := "the body must be one JSON object with the fields of an action"
		if err != nil {
			message += fmt.Sprintf(": %.100s", strings.TrimPrefix(err.Error(), "json: "))
		}
		return body, refusal{http.StatusBadRequest, message}
	}
	if err := body.Check(); err != nil {
		return body, refusal{http.StatusBadRequest, err.Error()}
	}
	return body, nil
}

func (s *Site) planner(ctx context.Context, r request) overrule.Planner {
	return overrule.Planner{View: r.view, Now: s.now(), Zone: r.zone, ReadLog: func(each func(roster.Event)) error {
		input, known := s.actions.Inputs[r.view.Desk]
		if !known {
			return errors.New("this board has no broker")
		}
		return input.Read(ctx, each)
	}}
}

// unworkable is for an action or a question that is well formed, and makes no sense for this roster.
func unworkable(err error) refusal { return refusal{http.StatusUnprocessableEntity, err.Error()} }

// inTurn runs heavy work when no other is running.
func (s *Site) inTurn(ctx context.Context, work func() error) error {
	select {
	case s.dryRuns <- struct{}{}:
		defer func() { <-s.dryRuns }()
		return work()
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (s *Site) servePreview(w http.ResponseWriter, r request, body posted) error {
	shown, err := s.preview(r, body.Action)
	if err != nil {
		return err
	}
	return writeJSON(w, shown)
}

func (s *Site) preview(r request, action overrule.Action) (shown preview, err error) {
	err = s.inTurn(r.Context(), func() error {
		planner := s.planner(r.Context(), r)
		order, err := planner.Write(action)
		if err != nil {
			return err
		}
		replan, err := planner.DryRun(r.Context(), order)
		if err != nil {
			return err
		}
		shown = preview{
			Report: planner.Report(order, replan, true), Blocked: order.Blocked, Forcible: order.Blocked != "",
			Command: s.commandFor(r, action), Key: rand.Text(),
		}
		shown.Expect, err = planner.Digest(order)
		return err
	})
	if err != nil {
		return shown, unworkable(err)
	}
	return shown, nil
}

func (s *Site) commandFor(r request, action overrule.Action) string {
	var more []string
	if action.NamesATime() && r.zone.String() != explain.Zone(r.view).String() {
		more = append(more, "--timezone", r.zone.String())
	}
	if len(s.actions.Inputs) > 1 {
		more = append(more, "--desk", r.view.Desk)
	}
	return action.Command(more...)
}

func (s *Site) serveCover(w http.ResponseWriter, r request) error {
	return s.serveCandidates(w, r, func(p overrule.Planner, operator, day string) (any, error) {
		return p.Covers(operator, day, r.URL.Query().Get("from"))
	})
}

func (s *Site) serveSwaps(w http.ResponseWriter, r request) error {
	return s.serveCandidates(w, r, func(p overrule.Planner, operator, day string) (any, error) {
		return p.Swaps(operator, day)
	})
}

func (s *Site) serveCandidates(
	w http.ResponseWriter, r request, find func(p overrule.Planner, operator, day string) (any, error),
) error {
	operator, err := r.required("operator")
	if err != nil {
		return err
	}
	var found any
	err = s.inTurn(r.Context(), func() (err error) {
		found, err = find(s.planner(r.Context(), r), operator, r.URL.Query().Get("day"))
		return err
	})
	if err != nil {
		return unworkable(err)
	}
	return writeJSON(w, found)
}
