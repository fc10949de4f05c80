package main

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/daemon"
	"github.com/rosterd/rosterd/internal/files"
	"github.com/rosterd/rosterd/internal/store"
)

func newRestore() *cobra.Command {
	var replace bool
	cmd := &cobra.Command{
		Use:   "restore FILE",
		Short: "Put a backup into a desk's store",
		Long: `Restore puts a backup into the store that the settings name, embedded or Redis, in one commit.
- is standard input.

A daemon that is running loads it within seconds. It then catches up from the topics with all that has happened since
the backup, so a restore takes back nothing that was published.`,
		Example: `  rosterd restore monday.backup --redis-url redis://localhost:6379
  rosterd restore monday.backup --config rosterd.yaml --replace`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			c, d, err := loadDesk(cmd)
			if err != nil {
				return err
			}
			backup, err := readBackup(cmd.InOrStdin(), args[0])
			if err != nil {
				return err
			}
			revision, err := daemon.Restore(cmd.Context(), c, d, backup, replace)
			if err == nil {
				fmt.Fprintf(cmd.ErrOrStderr(), "restored desk %s at revision %d\n", d.Name, revision)
			}
			return err
		},
	}
	addDeskFlags(cmd, "data_dir", "redis.url")
	cmd.Flags().BoolVar(&replace, "replace", false, "replace a store that has a later revision than the backup")
	return cmd
}

func readBackup(in io.Reader, path string) (store.Backup, error) {
	if path != files.Stdin {
		file, err := os.Open(path)
		if err != nil {
			return store.Backup{}, err
		}
		defer func() { _ = file.Close() }()
		in = file
	}
	backup, err := store.DecodeBackup(in)
	if err != nil {
		return backup, fmt.Errorf("%s: %w", files.Name(path), err)
	}
	return backup, nil
}
