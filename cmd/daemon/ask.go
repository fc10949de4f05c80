package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/rosterd/rosterd/internal/planner/overrule"
)

func atATerminal(cmd *cobra.Command) bool {
	isTerminal := func(stream any) bool {
		file, isFile := stream.(*os.File)
		return isFile && term.IsTerminal(int(file.Fd()))
	}
	return isTerminal(cmd.InOrStdin()) && isTerminal(cmd.OutOrStdout())
}

// confirm shows an order's dry run, and asks. A planner may be on the phone meanwhile, so it then writes the
// order afresh, and asks again if that would do something else.
func confirm(
	cmd *cobra.Command, planner overrule.Planner, order overrule.Order,
	afresh func() (overrule.Planner, overrule.Order, error),
) (overrule.Planner, overrule.Order, error) {
	ctx, answers := cmd.Context(), bufio.NewReader(cmd.InOrStdin())
	for {
		shown, err := planner.Digest(order)
		if err != nil {
			return planner, order, err
		}
		// A pin that cannot be met yet may still be wanted.
		err = showDryRun(ctx, cmd.OutOrStdout(), planner, order)
		if err != nil && (order.Blocked != "" || !errors.Is(err, errNo)) {
			return planner, order, err
		}
		fmt.Fprint(cmd.ErrOrStderr(), "Send it? [y/N] ")
		if !saysYes(ctx, answers) {
			return planner, order, answerNo("nothing was sent")
		}
		planner, order, err = afresh()
		if err != nil {
			return planner, order, err
		}
		now, err := planner.Digest(order)
		if err != nil || now == shown && order.Blocked == "" {
			return planner, order, err
		}
		fmt.Fprintln(cmd.OutOrStdout(), "The roster has changed meanwhile, so nothing was sent yet.")
	}
}

func saysYes(ctx context.Context, answers *bufio.Reader) bool {
	typed := make(chan string, 1)
	go func() {
		line, _ := answers.ReadString('\n') // the end of the input is a no
		typed <- strings.ToLower(strings.TrimSpace(line))
	}()
	select {
	case answer := <-typed:
		return answer == "y" || answer == "yes"
	case <-ctx.Done():
		return false
	}
}
