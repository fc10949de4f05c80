package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"time"
)

const firstWait, longestWait = 100 * time.Millisecond, 30 * time.Second

// A redirect would turn the POST into a GET, and lose the message.
var client = &http.Client{
	Timeout:       10 * time.Second,
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

// newWebhook returns a function that posts a note until it is accepted, or refused for good. No error holds the
// address.
func newWebhook(address string) (func(context.Context, note) error, error) {
	if u, err := url.Parse(address); err != nil || u.Host == "" || u.Scheme != "http" && u.Scheme != "https" {
		return nil, errors.New("the webhook must be an http or https URL")
	}
	return func(ctx context.Context, n note) error {
		for wait := firstWait; ; wait = min(2*wait, longestWait) {
			again, err := post(ctx, address, n)
			if !again {
				return err
			}
			slog.Warn("trying the webhook again", "error", err, "in", wait)
			select {
			case <-ctx.Done():
				return ctx.Err()
			case <-time.After(wait):
			}
		}
	}, nil
}

func post(ctx context.Context, address string, n note) (again bool, err error) {
	body, err := json.Marshal(n)
	if err != nil {
		return false, err
	}
	// A stop waits for the answer in hand, so that it causes no repeat.
	request, err := http.NewRequestWithContext(context.WithoutCancel(ctx), http.MethodPost, address,
		bytes.NewReader(body))
	if err != nil {
		return false, errors.Unwrap(err)
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Idempotency-Key", n.ID)
	response, err := client.Do(request)
	if err != nil {
		return true, errors.Unwrap(err)
	}
	_ = response.Body.Close()
	if status := response.StatusCode; status >= 300 {
		return status >= 500 || status == http.StatusTooManyRequests ||
			status == http.StatusRequestTimeout, fmt.Errorf("the webhook answered %d", status)
	}
	return false, nil
}
