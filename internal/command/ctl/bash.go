package ctl

import (
	"fmt"

	"github.com/spf13/cobra"
)

// Cobra's script quotes a word only when it is the one match. Bash also inserts the start
// that several share, and "xsynth/OSC1 " would end the word there. COMP_TYPE 9 is a first Tab.
const bashQuoting = `
__dssihost_quote_matches()
{
    __start_dssihost "$@"
    local i
    if (( ${#COMPREPLY[@]} > 1 && COMP_TYPE == 9 )); then
        for i in "${!COMPREPLY[@]}"; do
            printf -v "COMPREPLY[$i]" %q "${COMPREPLY[i]}"
        done
    fi
}
complete -o default -F __dssihost_quote_matches dssihost
`

// QuoteBashMatches extends the script that cobra's completion command prints for bash.
func QuoteBashMatches(completion *cobra.Command) {
	completion.PersistentPostRun = func(shell *cobra.Command, _ []string) {
		if shell.Name() == "bash" {
			fmt.Fprintf(shell.OutOrStdout(), "%s", bashQuoting)
		}
	}
}
