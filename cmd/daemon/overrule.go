package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/kafka/produce"
	"github.com/rosterd/rosterd/internal/planner/overrule"
)

// overruling is what pin, unpin, sick and cancel share. Each has only to write its order.
type overruling struct {
	write         func(planner overrule.Planner, args []string) (overrule.Order, error)
	dryRun, force bool
	wait          time.Duration
}

func (o *overruling) attach(cmd *cobra.Command) *cobra.Command {
	cmd.Flags().BoolVar(&o.dryRun, "dry-run", false, "print the changes that would follow, and send nothing")
	cmd.Flags().DurationVar(&o.wait, "wait", 30*time.Second, "how long to wait for the changes that follow; 0s does not wait")
	addDeskFlags(cmd, "http.listen", "kafka.brokers")
	cmd.RunE = o.run
	return cmd
}

func (o *overruling) attachWithForce(cmd *cobra.Command) *cobra.Command {
	o.attach(cmd).Flags().BoolVar(&o.force, "force", false, "send the ids as typed without asking the daemon: for a fixture beyond the window")
	cmd.MarkFlagsMutuallyExclusive("force", "dry-run")
	return cmd
}

func (o *overruling) run(cmd *cobra.Command, args []string) error {
	c, d, err := loadDesk(cmd)
	if err != nil {
		return err
	}
	ctx, out := cmd.Context(), cmd.OutOrStdout()
	var planner overrule.Planner
	if !o.force {
		if planner.View, err = liveView(ctx, c, d); err != nil {
			return err
		}
	}
	planner.Now = time.Now()
	order, err := validOrder(o.write(planner, args))
	if err != nil {
		return err
	}

	var replan desk.Replan
	if o.dryRun {
		if replan, err = desk.Preview(ctx, d.Settings, planner.View, order.Events, planner.Now); err != nil {
			return err
		}
		order.Print(out, "Would send")
	} else {
		if err := sendOrder(ctx, c, d, order); err != nil {
			return err
		}
		if order.Print(out, "Sent"); o.force || o.wait <= 0 {
			return nil
		}
		ctx, stop := context.WithTimeout(ctx, o.wait)
		defer stop()
		if replan, err = planner.Await(ctx, order, func(ctx context.Context) (*desk.View, error) { return liveView(ctx, c, d) }); err != nil {
			return answerNo("the events are sent, but the daemon has not shown their effect within %s: it may be behind, read other topics, or hold a later event for the fact", o.wait)
		}
	}
	if planner.PrintOutcome(out, order, replan, o.dryRun); order.Unmet(replan) {
		return answerNo("the pin cannot be met as things stand")
	}
	return nil
}

// validOrder gives exit 1 for an order that could have no effect.
func validOrder(order overrule.Order, err error) (overrule.Order, error) {
	if moot, ok := errors.AsType[overrule.Moot](err); ok {
		return order, answerNo("%w", moot)
	} else if err != nil {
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
