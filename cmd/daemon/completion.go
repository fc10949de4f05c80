package main

import "github.com/spf13/cobra"

// addCompletionAndHelp adds cobra's own commands early, to give them the example that every command has.
func addCompletionAndHelp(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	root.InitDefaultHelpCmd()
	for _, c := range []struct {
		path    []string
		example string
	}{
		{[]string{"help"}, "rosterd help import"},
		{[]string{"completion"}, "source <(rosterd completion bash)"},
		{[]string{"completion", "bash"}, "source <(rosterd completion bash)"},
		{[]string{"completion", "zsh"}, `rosterd completion zsh > "${fpath[1]}/_rosterd"`},
		{[]string{"completion", "fish"}, "rosterd completion fish > ~/.config/fish/completions/rosterd.fish"},
		{[]string{"completion", "powershell"}, "rosterd completion powershell | Out-String | Invoke-Expression"},
	} {
		if cmd, _, err := root.Find(c.path); err == nil {
			cmd.Example = "  " + c.example
		}
	}
}
