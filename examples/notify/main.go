// Command notify gives one readable message for each change to a roster, on standard output or to a webhook.
// A message is never lost. After a crash the last may come again, with the same id.
//
//	go run ./examples/notify -follow
//	NOTIFY_WEBHOOK=http://127.0.0.1:8000/hook go run ./examples/notify -follow
package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"net/url"
	"os"
	"time"

	"github.com/rosterd/rosterd/examples/internal/consumer"
	"github.com/rosterd/rosterd/publish"
)

// note is one change, as a webhook gets it.
type note struct {
	ID       string `json:"id"`
	Operator string `json:"operator"`
	Text     string `json:"text"`
}

func main() { consumer.Main("notify", run) }

func run(ctx context.Context, args []string, stdout io.Writer) error {
	c := consumer.Consumer{SaveEach: true}
	var since time.Time
	flags := c.Flags("notify")
	webhook := flags.String("webhook", "",
		"the `URL` to post each message to; NOTIFY_WEBHOOK keeps a secret one off the command line")
	flags.Func("since", "pass over the changes published before this RFC 3339 `time`", func(text string) error {
		return since.UnmarshalText([]byte(text))
	})
	if err := consumer.Parse(flags, args); err != nil {
		return err
	}

	deliver := func(_ context.Context, n note) error {
		_, err := fmt.Fprintln(stdout, n.Text)
		return err
	}
	if address := cmp.Or(*webhook, os.Getenv("NOTIFY_WEBHOOK")); address != "" {
		var err error
		deliver, err = newWebhook(address)
		if err != nil {
			return err
		}
	}
	c.Handle = func(ctx context.Context, m publish.Message) error {
		if m.RosterChanged == nil || m.Time.Before(since) {
			return nil
		}
		changed := *m.RosterChanged
		for i, change := range changed.Changes {
			id := fmt.Sprintf("%s/%s/%d", m.Source, url.PathEscape(m.ID), i+1)
			if err := deliver(ctx, note{id, changed.Operator, sentence(changed, change)}); err != nil {
				return err
			}
		}
		return nil
	}
	return c.Run(ctx)
}
