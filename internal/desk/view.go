package desk

import (
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/roster"
)

// View is a desk as of its last replan, for people to look at. It survives a trip through JSON.
type View struct {
	Desk     string         `json:"desk"`
	At       time.Time      `json:"at"`
	Revision int64          `json:"revision"`
	Window   horizon.Window `json:"window"`
	Weights  roster.Weights `json:"weights"`
	// Problem holds every ruleset and operator, and the other facts that touch the window or a shift in Shifts.
	Problem *roster.Problem `json:"problem"`
	// Shifts is the published roster, with the completed shifts that reach into the window or bind it through rest.
	// It is legal by Problem.CheckAt at At.
	Shifts []roster.Shift `json:"shifts"`
	// Completed holds the ids of the completed ones among Shifts, and of completed availabilities in Problem.
	Completed map[string]bool `json:"completed"`
	// Sequences holds each operator's latest sequence.
	Sequences map[string]int64  `json:"sequences"`
	Score     roster.Score      `json:"score"`
	Unmet     []roster.Unmet    `json:"unmet"`
	Waiting   []horizon.Waiting `json:"waiting"`
	// Facts is how many facts are held, in the window or not.
	Facts int `json:"facts"`
	// Recent holds the latest revisions since the desk started, and Rejected the latest rejected events, newest first.
	Recent   []Replan    `json:"recent"`
	Rejected []Rejection `json:"rejected"`
}

// Rejection is an event that went to the rejected topic.
type Rejection struct {
	At        time.Time `json:"at"`
	Topic     string    `json:"topic"`
	Partition int       `json:"partition"`
	Offset    int64     `json:"offset"`
	Reason    string    `json:"reason"`
	// Excerpt is the start of the event's text.
	Excerpt string `json:"excerpt"`
}
