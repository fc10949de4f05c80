package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/rosterd/rosterd/internal/daemon"
	"github.com/rosterd/rosterd/internal/files"
)

func newBackup() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "backup FILE",
		Short: "Save a desk's store to a file",
		Long: `Backup saves all that a desk's store holds at one instant, whether the daemon is running or not, and does
not disturb it. It reads the store itself, so give it the daemon's settings. FILE is replaced only by a whole backup;
- is standard output.`,
		Example: `  rosterd backup monday.backup
  rosterd backup - | rosterd restore - --redis-url redis://localhost:6379`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if out, ok := cmd.OutOrStdout().(*os.File); ok && args[0] == files.Stdin && term.IsTerminal(int(out.Fd())) {
				return errors.New("a backup is not text: name a file, or redirect standard output")
			}
			c, d, err := loadDesk(cmd)
			if err != nil {
				return err
			}
			backup, revision, err := daemon.Backup(cmd.Context(), c, d)
			if err != nil {
				return err
			}
			if args[0] == files.Stdin {
				err = backup.Encode(cmd.OutOrStdout())
			} else {
				err = backup.Save(args[0])
			}
			if err == nil {
				fmt.Fprintf(cmd.ErrOrStderr(), "saved desk %s at revision %d\n", d.Name, revision)
			}
			return err
		},
	}
	addDeskFlags(cmd, "data_dir", "redis.url")
	return cmd
}
