package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/kafka/kafkalog"
	"github.com/rosterd/rosterd/internal/kafka/produce"
	"github.com/rosterd/rosterd/internal/planner/overrule"
	"github.com/rosterd/rosterd/roster"
)

// orderWriter turns a command's arguments into its order.
type orderWriter func(planner overrule.Planner, args []string) (overrule.Order, error)

// overruling is what the planner's commands share. Each has only to write its order.
type overruling struct {
	// write writes the order, and takeBack, where a command has --undo, the order that undoes it.
	write, takeBack     orderWriter
	dryRun, force, undo bool
	wait                time.Duration
}

func (o *overruling) attach(cmd *cobra.Command) *cobra.Command {
	flags := cmd.Flags()
	flags.BoolVar(&o.dryRun, "dry-run", false, "print the changes that would follow, and send nothing")
	flags.DurationVar(&o.wait, "wait", 30*time.Second, "how long to wait for the changes that follow; 0s does not wait")
	if o.takeBack != nil {
		flags.BoolVar(&o.undo, "undo", false, "take back what this command sent")
	}
	addDeskFlags(cmd, "http.listen", "kafka.brokers")
	cmd.RunE = o.run
	return cmd
}

func (o *overruling) attachWithForce(cmd *cobra.Command) *cobra.Command {
	o.attach(cmd)
	cmd.Flags().BoolVar(&o.force, "force", false,
		"send the ids as typed without asking the daemon: for what lies beyond the window")
	cmd.MarkFlagsMutuallyExclusive("force", "dry-run")
	return cmd
}

func (o *overruling) run(cmd *cobra.Command, args []string) error {
	c, d, err := loadDesk(cmd)
	if err != nil {
		return err
	}
	ctx, out := cmd.Context(), cmd.OutOrStdout()
	planner := overrule.Planner{
		Zone:    d.Horizon.Location,
		ReadLog: func(each func(roster.Event)) error { return readInput(ctx, c, d, each) },
	}
	if !o.force {
		planner.View, err = liveView(ctx, c, d)
		if err != nil {
			return err
		}
	}
	planner.Now = time.Now()
	write := o.write
	if o.undo {
		write = o.takeBack
	}
	order, err := validOrder(write(planner, args))
	if err != nil {
		return err
	}

	if o.dryRun {
		replan, err := desk.Preview(ctx, d.Settings, planner.View, order.Events, planner.Now)
		if err != nil {
			return err
		}
		order.Print(out, "Would send")
		return o.report(out, planner, order, replan)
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
		return answerNo("the events are sent, but the daemon has not shown their effect within %s: "+
			"it may be behind, read other topics, or hold a later event for the fact", o.wait)
	}
	return o.report(out, planner, order, replan)
}

func (o *overruling) report(out io.Writer, planner overrule.Planner, order overrule.Order, replan desk.Replan) error {
	planner.PrintOutcome(out, order, replan, o.dryRun)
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
	client, err := kafkaconn.New(kafkaOf(c))
	if err != nil {
		return err
	}
	defer client.Close()
	if err := client.EnsureTopics(ctx, c.NewTopics, d.Topics.Input()...); err != nil {
		return fmt.Errorf("nothing was sent: %w", err)
	}
	return produce.New(client, d.Topics).Events(ctx, order.Events...)
}

// readInput passes over the events that the daemon rejects as invalid.
func readInput(ctx context.Context, c *config.Config, d config.Desk, each func(roster.Event)) error {
	client, err := kafkaconn.New(kafkaOf(c))
	if err != nil {
		return err
	}
	defer client.Close()
	if err := client.EnsureTopics(ctx, c.NewTopics, d.Topics.Input()...); err != nil {
		return err
	}
	decode := func(record ingest.Record, _ time.Time) error {
		if event, _, err := ingest.Decode(record); err == nil {
			each(event)
		}
		return nil
	}
	return kafkalog.Range(ctx, client, d.Topics.Input(), time.Time{}, time.Time{}, decode)
}
