package main

import (
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/cli/remote"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/explain"
)

func newLinks() *cobra.Command {
	var base string
	cmd := &cobra.Command{
		Use:   "links [OPERATOR...]",
		Short: "Print the link to each operator's own page",
		Long: `Links prints the address of each operator's own page, which shows their shifts, their hours and nothing of
anybody else. Where http.token is set, each link has a key that opens that page alone, so send each person only theirs.
Name operators by id or by name. With none named it lists everybody.`,
		Example: `  rosterd links
  rosterd links "Early desk" --base https://roster.example.com`,
		RunE: func(cmd *cobra.Command, args []string) error {
			c, d, err := loadDesk(cmd)
			if err != nil {
				return err
			}
			site, err := siteAddress(base, c.HTTP.Listen)
			if err != nil {
				return err
			}
			view, err := liveView(cmd.Context(), c, d)
			if err != nil {
				return err
			}
			words := describe.Words{Problem: view.Problem}
			operators, err := namedOrAll(words, args)
			if err != nil {
				return err
			}
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			for _, id := range operators {
				var answer struct{ Page string }
				query := url.Values{"desk": {d.Name}, "operator": {id}}
				if err := daemonOf(c).Get(cmd.Context(), "/api/v1/shifts", query, &answer); err != nil {
					return err
				}
				if answer.Page == "" {
					return fmt.Errorf("the daemon at %s is of an older release, which has no such pages", c.HTTP.Listen)
				}
				fmt.Fprintf(table, "%s\t%s\n", words.Operator(id), site+describe.Text(answer.Page))
			}
			if c.HTTP.Token == "" && base != "" {
				warnings(cmd).Warn("these links have no key: set http.token, so that each opens only its own page")
			}
			return table.Flush()
		},
	}
	cmd.Flags().StringVar(&base, "base", "", "the `address` at which operators reach the board (default http.listen)")
	addDeskFlags(cmd, "http.listen")
	return cmd
}

func siteAddress(base, listen string) (string, error) {
	if base == "" {
		return "http://" + remote.Dialable(listen), nil
	}
	address, err := url.Parse(base)
	if err != nil || address.Host == "" || address.User != nil || strings.ContainsAny(base, "?#") ||
		address.Scheme != "http" && address.Scheme != "https" {
		return "", fmt.Errorf("--base must be a plain address such as %s", "https://roster.example.com")
	}
	return strings.TrimSuffix(base, "/"), nil
}

func namedOrAll(words describe.Words, names []string) ([]string, error) {
	if len(words.Problem.Operators) == 0 {
		return nil, answerNo("the desk has no operators yet: rosterd import sends them")
	}
	if len(names) == 0 {
		return slices.Sorted(maps.Keys(words.Problem.Operators)), nil
	}
	var ids []string
	for _, name := range names {
		operator, err := explain.FindOperator(words, name)
		if err != nil {
			return nil, err
		}
		ids = append(ids, operator.ID)
	}
	return ids, nil
}
