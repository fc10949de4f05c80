package consumer

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	_ "time/tzdata" // for machines that have no zones installed
)

// Main runs a program until it is done or a signal stops it. It exits 2 on an error.
func Main(program string, run func(ctx context.Context, args []string, stdout io.Writer) error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, os.Args[1:], os.Stdout)
	stop()
	if err != nil {
		fmt.Fprintf(os.Stderr, "%s: %v\n", program, err)
		os.Exit(2)
	}
}

// Flags returns a program's flags, with those that say what to read.
func (c *Consumer) Flags(program string) *flag.FlagSet {
	flags := flag.NewFlagSet(program, flag.ExitOnError)
	flags.StringVar(&c.Brokers, "brokers", "127.0.0.1:9092", "Kafka brokers, with commas between them")
	flags.StringVar(&c.Topic, "topic", "rosters", "the daemon's output topic")
	flags.StringVar(&c.StateFile, "state", program+".state.json", "the `file` in which to remember what has been read")
	flags.StringVar(&c.File, "file", "", "read a replay's rosters.jsonl in place of the topic, and remember nothing")
	flags.BoolVar(&c.Follow, "follow", false, "keep reading after the end of the topic")
	return flags
}

// Parse reads the flags, and refuses any other argument.
func Parse(flags *flag.FlagSet, args []string) error {
	if err := flags.Parse(args); err != nil {
		return err
	}
	if flags.NArg() > 0 {
		return fmt.Errorf("%q is no flag; a file is read with -file", flags.Arg(0))
	}
	return nil
}
