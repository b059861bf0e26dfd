package cli

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"dssihost/internal/text/version"
)

// manCommand makes the man page from the commands themselves, so that it cannot fall behind them.
func manCommand() *cobra.Command {
	return &cobra.Command{
		Use: "man", Short: "Print the man page", Hidden: true, Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			out := bufio.NewWriter(command.OutOrStdout())
			writeMan(out, command.Root())
			return out.Flush()
		},
	}
}

const manEnd = `.SH ENVIRONMENT
.TP
.BR DSSI_PATH ", " LADSPA_PATH
Where plugins are looked for. Each that is unset stands for the usual folders.
.TP
.B DSSIHOST_TOKEN
The token for HTTP beyond loopback.
.TP
.B DSSIHOST_RUNTIME_DIR
The folder where daemons list themselves for ctl, in place of the usual ones.
.TP
.B JACK_DEFAULT_SERVER
The JACK server to use.
.TP
.B NSM_URL
Set by the New Session Manager, whose session is then played.
.SH FILES
.TP
.I NAME.state.yaml
Live changes, beside the session file
.IR NAME.yaml .
.TP
.I /usr/share/doc/dssihost/
The manual.
.TP
.I /usr/share/dssihost/
Example sessions, and the JSON Schema for session files.
.SH EXIT STATUS
0 on success, 1 on failure, 2 on wrong usage.
.SH SEE ALSO
.BR jackd (1),
.BR jack\-dssi\-host (1)
`

func writeMan(out io.Writer, root *cobra.Command) {
	fmt.Fprintf(out, ".TH DSSIHOST 1 \"\" \"dssihost %s\"\n.nh\n.ad l\n.SH NAME\ndssihost \\- %s\n", roff(version.String()), roff(root.Short))
	fmt.Fprintf(out, ".SH SYNOPSIS\n.B dssihost\n.I COMMAND\n.RI [ ARGUMENT ...]\n.SH DESCRIPTION\n%s\n.SH COMMANDS\n", roff(root.Long))
	for _, command := range root.Commands() {
		writeManCommand(out, command)
	}
	fmt.Fprintf(out, ".SH EXAMPLES\n.nf\n%s\n.fi\n%s", roff(root.Example), manEnd)
}

func writeManCommand(out io.Writer, command *cobra.Command) {
	if command.Hidden || command.Name() == "help" {
		return
	}
	if command.Name() == "completion" { // one entry will do for all the shells
		fmt.Fprintf(out, ".SS %s %s\n%s\n", command.CommandPath(), strings.Join(commandNames(command), "|"), roff(command.Long))
		return
	}
	about := command.Long
	if about == "" {
		about = command.Short + "."
	}
	fmt.Fprintf(out, ".SS %s\n%s\n", roff(strings.TrimSuffix(command.UseLine(), " [flags]")), roff(about))
	command.NonInheritedFlags().VisitAll(func(flag *pflag.Flag) {
		value, text := pflag.UnquoteUsage(flag)
		if value != "" && flag.DefValue != "" && flag.DefValue != "0" {
			text += " (default " + flag.DefValue + ")"
		}
		names := "--" + flag.Name
		if flag.Shorthand != "" {
			names = "-" + flag.Shorthand + ", " + names
		}
		fmt.Fprintf(out, ".TP\n\\fB%s\\fR \\fI%s\\fR\n%s\n", roff(names), roff(value), roff(text))
	})
	if command.Example != "" {
		fmt.Fprintf(out, ".PP\n.nf\n%s\n.fi\n", roff(command.Example))
	}
	for _, inner := range command.Commands() {
		writeManCommand(out, inner)
	}
}

var roffEscapes = strings.NewReplacer(`\`, `\e`, "-", `\-`, "\n.", "\n\\&.", "…", "...", "`", "", "'", `\(aq`, `"`, `\(dq`)

func roff(text string) string { return roffEscapes.Replace("\n" + text)[1:] }
