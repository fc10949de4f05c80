package web

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"errors"
	"fmt"
	"html/template"
	"net/http"
	"strings"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/roster"
)

const operatorPath = "/operator"

// The page carries its style and its script, since an operator's key opens no other route.
var (
	//go:embed operator.html
	operatorText string
	//go:embed operator.css
	operatorStyle string
	//go:embed operator.js
	operatorScript string

	operatorTemplate = template.Must(template.New("operator").Funcs(template.FuncMap{
		"style":  func() template.CSS { return template.CSS(operatorStyle) },
		"script": func() template.JS { return template.JS(operatorScript) },
	}).Parse(operatorText))

	operatorPolicy = fmt.Sprintf("default-src 'none'; style-src %s; script-src %s; img-src data:; "+
		"base-uri 'none'; form-action 'none'", allowedByHash(operatorStyle), allowedByHash(operatorScript))
)

func allowedByHash(text string) string {
	hash := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) + "'"
}

// operatorPage is all that the template is given: words about one operator. It holds no fact and no cause, so that the
// page cannot show anything of anybody else.
type operatorPage struct {
	// Trouble stands in place of all the rest.
	Trouble string

	Name, Zone, AsOf string
	Shifts           []shiftCard
	// PublishedUntil is the last day whose shifts are planned.
	PublishedUntil string
	ChangedAt      string
	Changes        []string
	Week           *weekCard
	Feed           string
}

type shiftCard struct {
	Day, Hours, Summary string
	// Tag says that the shift is under way, or starts today or tomorrow.
	Tag     string
	Entries []entryLine
}

type entryLine struct {
	Hours, What string
	Pause, Over bool
}

type weekCard struct{ Work, Against, Days string }

func (s *Site) serveOperator(w http.ResponseWriter, r *http.Request) {
	page, err := s.operatorPage(r)
	if refused, failed := errors.AsType[refusal](err); failed {
		refuseOperator(w, refused.status)
		return
	}
	writeOperatorPage(w, http.StatusOK, page)
}

// refuseOperator does not pass on the API's own words, which name the daemon's other desks.
func refuseOperator(w http.ResponseWriter, status int) {
	trouble := "This link does not work, or no longer does. Ask your planner for a new one."
	if status == http.StatusServiceUnavailable {
		trouble = "The roster cannot be shown just now. Try again in a minute."
	}
	writeOperatorPage(w, status, operatorPage{Trouble: trouble})
}

func writeOperatorPage(w http.ResponseWriter, status int, page operatorPage) {
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Security-Policy", operatorPolicy)
	w.WriteHeader(status)
	_ = operatorTemplate.Execute(w, page) // it fails only where the client has gone
}

func (s *Site) operatorPage(asked *http.Request) (operatorPage, error) {
	r, err := s.newRequest(asked)
	if err != nil {
		return operatorPage{}, err
	}
	operator, shifts, err := r.operatorShifts()
	if err != nil {
		return operatorPage{}, err
	}
	zone, own := r.zoneOf(operator)
	words := describe.Words{Location: zone, Problem: r.view.Problem}
	now := roster.Floor(s.now())
	page := operatorPage{
		Name:           words.Operator(operator),
		Zone:           zone.String(),
		AsOf:           words.Day(now) + " at " + words.Clock(now),
		PublishedUntil: words.Day(r.view.Window.Open.End - 1),
		Week:           weekCardOf(explain.StandingAt(r.view, s.now()), operator, words),
		// It is relative, since a proxy may put the page under a path of its own.
		Feed: strings.TrimPrefix(s.ownAddress(feedPath, r.view.Desk, operator), "/"),
	}
	if own {
		page.Zone = "your own time zone, " + page.Zone
	}
	for _, shift := range shifts {
		if shift.End > now {
			page.Shifts = append(page.Shifts, shiftCardOf(shift, now, words))
		}
	}
	if last, changed := r.view.LastChanges[operator]; changed {
		page.tellOf(last, words)
	}
	return page, nil
}

func (p *operatorPage) tellOf(last desk.LastChange, words describe.Words) {
	words.Names = last.Names
	words.Most = 6
	at := roster.Floor(last.At)
	p.ChangedAt = words.Day(at) + " at " + words.Clock(at)
	for _, c := range last.Changes {
		lead := "Your "
		if c.Before == nil {
			lead = "You have a "
		}
		p.Changes = append(p.Changes, lead+words.Change(c)+".")
	}
}

func shiftCardOf(shift roster.Shift, now roster.Minute, words describe.Words) shiftCard {
	card := shiftCard{
		Day:     words.Day(shift.Start),
		Hours:   words.Hours(shift.Span),
		Summary: describe.Duration(shift.WorkMinutes()) + " of work, " + describe.Count(len(shift.Fixtures), "fixture"),
	}
	today := roster.DayOf(now, words.Location)
	switch {
	case shift.Has(now):
		card.Tag = "Now"
	case today.Has(shift.Start):
		card.Tag = "Today"
	case roster.DayOf(today.End, words.Location).Has(shift.Start):
		card.Tag = "Tomorrow"
	}
	for _, entry := range agenda(shift, words) {
		card.Entries = append(card.Entries, entryLine{
			Hours: words.Clock(entry.Start) + "-" + words.Clock(entry.End), What: entry.what,
			Pause: entry.pause, Over: entry.End <= now,
		})
	}
	return card
}

// weekCardOf is nil for an operator who has been removed.
func weekCardOf(standing *explain.Standing, operator string, words describe.Words) *weekCard {
	for _, week := range standing.PresentWeeks() {
		if week.Operator != operator {
			continue
		}
		var against []string
		if week.Target > 0 {
			against = append(against, "Your target is "+describe.Duration(week.Target)+".")
		}
		if week.Limit > 0 {
			against = append(against, "Your limit is "+describe.Duration(week.Limit)+".")
		}
		return &weekCard{
			Work:    describe.Duration(week.Work),
			Against: strings.Join(against, " "),
			Days:    words.Day(week.Start) + " to " + words.Day(week.End-1),
		}
	}
	return nil
}
