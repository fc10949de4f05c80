// Command rosterd keeps a legal roster of operators and fixtures up to date as both change.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
)

// errNo is wrapped by an error whose command has worked, and whose answer is no.
var errNo = errors.New("no")

// answerNo gives exit 1 with this message. Every other error is bad input or usage, and gives exit 2.
func answerNo(format string, args ...any) error { return noError{fmt.Errorf(format, args...)} }

type noError struct{ error }

func (e noError) Unwrap() []error { return []error{e.error, errNo} }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	err := newRoot().ExecuteContext(ctx)
	if err != nil {
		fmt.Fprintln(os.Stderr, "rosterd:", err)
	}
	os.Exit(exitCode(err))
}

func exitCode(err error) int {
	switch {
	case err == nil:
		return 0
	case errors.Is(err, errNo):
		return 1
	}
	return 2
}
