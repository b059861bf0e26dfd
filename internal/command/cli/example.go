package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"dssihost/configs"
	"dssihost/internal/sys/atomicfile"
	"dssihost/internal/text/terminal"
	"dssihost/internal/text/usage"
)

const sessionExtension = ".yaml"

func exampleCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "example [NAME [FOLDER]]",
		Short: "List the example sessions, or write one out",
		Long: "List the example sessions, or write one to FOLDER (default: the current one) and print its files.\n" +
			"The session's first lines say what it needs and how to play it. No file is overwritten.",
		Example: "  dssihost example demo\n  dssihost run demo.yaml --midi demo.mid --loop",
		Args:    cobra.MaximumNArgs(2),
		ValidArgsFunction: func(_ *cobra.Command, args []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
			if len(args) == 0 {
				return exampleNames(), cobra.ShellCompDirectiveNoFileComp
			}
			return nil, cobra.ShellCompDirectiveFilterDirs
		},
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) == 0 {
				return listExamples(command.OutOrStdout())
			}
			return writeExample(command.OutOrStdout(), args[0], filepath.Join(args[1:]...))
		},
	}
}

// exampleFiles cannot fail: its patterns are sound, and the files are in the binary.
func exampleFiles(pattern string) []string {
	files, _ := fs.Glob(configs.Examples, pattern)
	return files
}

func exampleNames() (names []string) {
	for _, file := range exampleFiles("*" + sessionExtension) {
		names = append(names, strings.TrimSuffix(file, sessionExtension))
	}
	return names
}

func listExamples(out io.Writer) error {
	table := terminal.NewTable(out)
	for _, name := range exampleNames() {
		text, err := configs.Examples.ReadFile(name + sessionExtension)
		if err != nil {
			return err
		}
		about, _, _ := strings.Cut(string(text), "\n")
		table.Row(name, strings.Trim(about, "# \r"))
	}
	return table.Flush()
}

func writeExample(out io.Writer, typed, folder string) error {
	name := strings.TrimSuffix(strings.ToLower(typed), sessionExtension)
	if !slices.Contains(exampleNames(), name) {
		return usage.Errorf("there is no example %q; there are %s", typed, strings.Join(exampleNames(), ", "))
	}
	files, missing := exampleFiles(name+".*"), map[string][]byte{}
	for _, file := range files {
		data, err := configs.Examples.ReadFile(file)
		if err != nil {
			return err
		}
		path := filepath.Join(folder, file)
		switch there, err := os.ReadFile(path); {
		case errors.Is(err, fs.ErrNotExist):
			missing[path] = data
		case err != nil:
			return fmt.Errorf("cannot write the example: %w", err)
		case !bytes.Equal(there, data):
			return fmt.Errorf("%s is there already, and differs from the example; move it, or name another folder", path)
		}
	}
	if err := os.MkdirAll(filepath.Clean(folder), 0o777); err != nil {
		return fmt.Errorf("cannot write the example: %w", err)
	}
	for _, file := range files {
		path := filepath.Join(folder, file)
		if data, isMissing := missing[path]; isMissing {
			if err := atomicfile.Write(path, data); err != nil {
				return fmt.Errorf("cannot write the example: %w", err)
			}
		}
		if _, err := fmt.Fprintln(out, terminal.Printable(path)); err != nil {
			return err
		}
	}
	return nil
}
