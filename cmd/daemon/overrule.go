package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os/user"
	"time"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/planner/dispatch"
	"github.com/rosterd/rosterd/internal/planner/overrule"
	"github.com/rosterd/rosterd/roster"
)

// orderWriter turns a command's arguments into its order.
type orderWriter func(planner overrule.Planner, args []string) (overrule.Order, error)

// overruling is what the planner's commands share. Each has only to write its order.
type overruling struct {
	// write writes the order, and takeBack, where set, the order that undoes it.
	write, takeBack orderWriter
	// undoable says that write reads --undo itself.
	undoable bool
	// asksAtATerminal is off for the commands that scripts have always run from one.
	asksAtATerminal bool
	// forcesByName lets --force take names too, where the daemon knows them.
	forcesByName bool

	dryRun, force, undo, ask, yes bool
	wait                          time.Duration
	actor                         string
	zone                          dates.Zone
}

// newAction completes a command whose arguments fill in an action.
func newAction(cmd *cobra.Command, action *overrule.Action, undoable bool, arguments ...*string) *overruling {
	o := &overruling{asksAtATerminal: true, undoable: undoable}
	o.write = func(p overrule.Planner, args []string) (overrule.Order, error) {
		for i, argument := range arguments {
			if args[i] == "" {
				return overrule.Order{}, usageError(cmd, "an argument is empty")
			}
			*argument = args[i]
		}
		action.Verb = cmd.Name()
		action.Undo = o.undo
		return p.Write(*action)
	}
	cmd.Args = cobra.ExactArgs(len(arguments))
	o.attach(cmd)
	o.addZoneFlag(cmd)
	return o
}

func (o *overruling) attach(cmd *cobra.Command) *cobra.Command {
	flags := cmd.Flags()
	flags.BoolVar(&o.dryRun, "dry-run", false, "print the changes that would follow, and send nothing")
	flags.BoolVar(&o.ask, "ask", false, "print the changes that would follow, and ask before sending")
	flags.BoolVarP(&o.yes, "yes", "y", false, "send without asking")
	flags.DurationVar(&o.wait, "wait", 30*time.Second, "how long to wait for the changes that follow; 0s does not wait")
	flags.StringVar(&o.actor, "actor", "", "the `name` of who acts, which the events carry (default your login)")
	if o.takeBack != nil || o.undoable {
		flags.BoolVar(&o.undo, "undo", false, "take back what this command sent")
	}
	cmd.MarkFlagsMutuallyExclusive("ask", "yes")
	addDeskFlags(cmd, "http.listen", "kafka.brokers")
	cmd.RunE = o.run
	return cmd
}

func (o *overruling) addZoneFlag(cmd *cobra.Command) {
	cmd.Flags().Var(&o.zone, "timezone", "the zone of the days and times that you give and see (default the desk's)")
}

func (o *overruling) attachWithForce(cmd *cobra.Command) *cobra.Command {
	o.attach(cmd)
	cmd.Flags().BoolVar(&o.force, "force", false,
		"send it unchecked and do not wait, as for an id that lies beyond the window")
	cmd.MarkFlagsMutuallyExclusive("force", "dry-run")
	cmd.MarkFlagsMutuallyExclusive("force", "ask")
	return cmd
}

// planner has no view with --force.
func (o *overruling) planner(ctx context.Context, c *config.Config, d config.Desk) (overrule.Planner, error) {
	planner := overrule.Planner{
		Zone: o.zone.Location, Actor: cmp.Or(o.actor, login()), Settings: &d.Settings,
		ReadLog: func(each func(roster.Event)) error {
			return withInput(c, d, func(input dispatch.Input) error { return input.Read(ctx, each) })
		},
	}
	var err error
	if o.force {
		planner.Zone = cmp.Or(planner.Zone, d.Horizon.Location)
	} else {
		planner.View, err = liveView(ctx, c, d)
	}
	planner.Now = time.Now()
	return planner, err
}

func login() string {
	current, err := user.Current()
	if err != nil {
		return "command line"
	}
	return current.Username
}

func (o *overruling) order(
	ctx context.Context, c *config.Config, d config.Desk, args []string,
) (overrule.Planner, overrule.Order, error) {
	planner, err := o.planner(ctx, c, d)
	if err != nil {
		return planner, overrule.Order{}, err
	}
	write := o.write
	if o.undo && o.takeBack != nil {
		write = o.takeBack
	}
	if o.force && o.forcesByName {
		if order, known := orderByName(ctx, c, d, planner, write, args); known {
			return planner, order, order.Validate()
		}
	}
	order, err := validOrder(write(planner, args))
	return planner, order, err
}

// orderByName reports false where no daemon answers soon, or it does not know the arguments.
func orderByName(
	ctx context.Context, c *config.Config, d config.Desk, planner overrule.Planner, write orderWriter, args []string,
) (overrule.Order, bool) {
	ctx, stop := context.WithTimeout(ctx, 3*time.Second)
	defer stop()
	view, err := liveView(ctx, c, d)
	if err != nil {
		return overrule.Order{}, false
	}
	planner.View = view
	order, err := write(planner, args)
	order.Blocked = ""
	return order, err == nil
}

func (o *overruling) run(cmd *cobra.Command, args []string) error {
	c, d, err := loadDesk(cmd)
	if err != nil {
		return err
	}
	ctx, out := cmd.Context(), cmd.OutOrStdout()
	planner, order, err := o.order(ctx, c, d, args)
	if err != nil {
		return err
	}
	if o.dryRun || order.Blocked != "" {
		return showDryRun(ctx, out, planner, order)
	}
	if o.ask || o.asksAtATerminal && !o.yes && atATerminal(cmd) {
		planner, order, err = confirm(cmd, planner, order, func() (overrule.Planner, overrule.Order, error) {
			return o.order(ctx, c, d, args)
		})
		if err != nil {
			return err
		}
	}
	if err := sendOrder(ctx, c, d, order); err != nil {
		return err
	}
	order.Print(out, "Sent")
	if o.force || o.wait <= 0 {
		return nil
	}
	ctx, stop := context.WithTimeout(ctx, o.wait)
	defer stop()
	replan, err := planner.Await(ctx, order, func(ctx context.Context) (*desk.View, error) {
		return liveView(ctx, c, d)
	})
	if err != nil {
		return answerNo("it is sent, but the roster has not shown it within %s. The daemon may be behind, "+
			"read other topics, or have later news of the same thing: rosterd status says how it stands", o.wait)
	}
	planner.PrintOutcome(out, order, replan, false)
	return unmetPins(order, replan)
}

func showDryRun(ctx context.Context, out io.Writer, planner overrule.Planner, order overrule.Order) error {
	replan, err := planner.DryRun(ctx, order)
	if err != nil {
		return err
	}
	order.Print(out, "Would send")
	planner.PrintOutcome(out, order, replan, true)
	if order.Blocked != "" {
		return answerNo("nothing was sent: %s. To send it all the same, give --force", order.Blocked)
	}
	return unmetPins(order, replan)
}

func unmetPins(order overrule.Order, replan desk.Replan) error {
	if order.Unmet(replan) {
		return answerNo("the pin cannot be met as things stand")
	}
	return nil
}

// validOrder gives exit 1 for an order that could have no effect.
func validOrder(order overrule.Order, err error) (overrule.Order, error) {
	if moot, ok := errors.AsType[overrule.Moot](err); ok {
		return order, answerNo("%w", moot)
	}
	if err != nil {
		return order, err
	}
	return order, order.Validate()
}

func sendOrder(ctx context.Context, c *config.Config, d config.Desk, order overrule.Order) error {
	return withInput(c, d, func(input dispatch.Input) error { return input.Send(ctx, order.Events) })
}

func withInput(c *config.Config, d config.Desk, use func(dispatch.Input) error) error {
	client, err := kafkaconn.New(kafkaOf(c))
	if err != nil {
		return err
	}
	defer client.Close()
	return use(dispatch.Input{Client: client, Topics: d.Topics, NewTopics: c.NewTopics})
}
