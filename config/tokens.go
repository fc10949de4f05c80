package config

import "errors"

// checkTokens keeps a token from gaining another's right by having its value.
func (c *Config) checkTokens() error {
	switch {
	case c.PlannerToken != "" && c.PlannerToken == c.HTTP.Token:
		return errors.New("http.planner_token: it is the same as http.token, which would let every reader act")
	case c.MetricsToken != "" && (c.MetricsToken == c.HTTP.Token || c.MetricsToken == c.PlannerToken):
		return errors.New("http.metrics_token: it is the same as another token, so it would open more than the metrics")
	}
	return nil
}
