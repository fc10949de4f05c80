package daemon

import (
	"github.com/rosterd/rosterd/internal/planner/dispatch"
	"github.com/rosterd/rosterd/internal/web"
)

// actions lets the board send orders through the daemon's own connection.
func (d *Daemon) actions() web.Actions {
	inputs := map[string]web.Input{}
	for _, desk := range d.config.Desks {
		inputs[desk.Name] = dispatch.Input{Client: d.kafka, Topics: desk.Topics, NewTopics: d.config.NewTopics}
	}
	return web.Actions{Token: d.config.PlannerToken, EmbeddedBroker: d.embedded != nil, Inputs: inputs, Log: d.log}
}
