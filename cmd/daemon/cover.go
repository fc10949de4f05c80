package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/overrule"
)

// listedCandidates is how many people cover names without --all.
const listedCandidates = 8

func newCover() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "cover OPERATOR",
		Short: "Say whom to phone for a lost shift, and bring that person in",
		Long: `Cover ranks people by how much they could legally take of what is uncovered of an operator's lost shift.
They give up nothing of their own for it. Those who are off that day are listed too, so phone first.
--with brings that person in, as one revision. --undo stands them down again.
It exits 1 where there is nothing to cover, or nobody can.`,
		Example: `  rosterd cover op-0007
  rosterd cover op-0007 --day tomorrow --all
  rosterd cover op-0007 --with op-0012 --from 10:30
  rosterd cover op-0007 --undo`,
	}
	var a overrule.Action
	var all, asJSON bool
	o := newAction(cmd, &a, true, &a.Operator)
	flags := cmd.Flags()
	flags.StringVar(&a.With, "with", "", "the `operator` to bring in")
	flags.StringVar(&a.Day, "day", "", "the `day` on which the lost shift starts (default the first that needs cover)")
	flags.StringVar(&a.From, "from", "", "the `time` by which they can be here (default at once)")
	flags.BoolVar(&all, "all", false, "list everybody, and why the rest cannot help")
	flags.BoolVar(&asJSON, "json", false, "print the whole list as JSON")
	cmd.MarkFlagsMutuallyExclusive("json", "with")
	cmd.MarkFlagsMutuallyExclusive("json", "undo")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if a.With != "" || o.undo {
			return o.run(cmd, args)
		}
		if flags.Changed("with") {
			return usageError(cmd, "--with needs the operator to bring in")
		}
		list, err := o.covers(cmd, args[0], a)
		if err != nil {
			return err
		}
		if asJSON {
			err = printJSON(cmd.OutOrStdout(), list)
		} else {
			printCovers(cmd.OutOrStdout(), list, all)
		}
		if err == nil && len(list.Candidates) == 0 {
			return noCover(list)
		}
		if !asJSON {
			first := overrule.Action{
				Verb: "cover", Operator: list.Operator, With: list.Candidates[0].Operator, Day: a.Day, From: a.From,
			}
			where := changedFlags(cmd, "config", "desk", "http-listen", "kafka-brokers", "timezone")
			fmt.Fprintf(cmd.OutOrStdout(), "\nTo bring in the first: %s\n", first.Command(where...))
		}
		return err
	}
	return cmd
}

func (o *overruling) covers(cmd *cobra.Command, operator string, a overrule.Action) (overrule.CoverList, error) {
	c, d, err := loadDesk(cmd)
	if err != nil {
		return overrule.CoverList{}, err
	}
	planner, err := o.planner(cmd.Context(), c, d)
	if err != nil {
		return overrule.CoverList{}, err
	}
	list, err := planner.Covers(operator, a.Day, a.From)
	_, err = validOrder(overrule.Order{}, err)
	return list, err
}

func noCover(list overrule.CoverList) error {
	if len(list.Fixtures) == 0 {
		return answerNo("there is nothing left to cover")
	}
	return answerNo("nobody can legally take any of it")
}

func printCovers(out io.Writer, list overrule.CoverList, all bool) {
	fmt.Fprintln(out, list.Text)
	shown := list.Candidates
	if !all {
		shown = shown[:min(len(shown), listedCandidates)]
	}
	for i, c := range shown {
		who := c.Name
		if id := describe.Text(c.Operator); id != who {
			who += " (" + id + ")"
		}
		fmt.Fprintf(out, "\n%d. %s, %s\n   %s\n   %s.\n", i+1, who, cmp.Or(c.Contact, "no contact known"), c.Text, c.Week)
	}
	if !all && len(shown) > 0 {
		var others []string
		if more := len(list.Candidates) - len(shown); more > 0 {
			others = append(others, fmt.Sprint(more, " more who could help"))
		}
		if len(list.Unable) > 0 {
			others = append(others, fmt.Sprint(len(list.Unable), " who cannot help, with the reasons"))
		}
		if len(others) > 0 {
			fmt.Fprintf(out, "\n--all also lists %s.\n", strings.Join(others, ", and "))
		}
		return
	}
	if len(list.Unable) > 0 {
		fmt.Fprintln(out, "\nThese cannot help:")
	}
	for _, unable := range list.Unable {
		fmt.Fprintf(out, "  %s: %s\n", unable.Name, unable.Text)
	}
}

// changedFlags gives those of the named flags that were set, with their values.
func changedFlags(cmd *cobra.Command, names ...string) []string {
	var words []string
	for _, name := range names {
		if flag := cmd.Flag(name); flag.Changed {
			words = append(words, "--"+name, flag.Value.String())
		}
	}
	return words
}
