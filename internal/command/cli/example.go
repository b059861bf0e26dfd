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
	var paths []string
	missing := map[string][]byte{}
	for _, file := range exampleFiles(name + ".*") {
		data, err := configs.Examples.ReadFile(file)
		if err != nil {
			return err
		}
		path := filepath.Join(folder, file)
		paths = append(paths, path)
		// Lstat, because a link to a file that is away for now is the user's too.
		switch _, err := os.Lstat(path); {
		case errors.Is(err, fs.ErrNotExist):
			missing[path] = data
		case err != nil:
			return fmt.Errorf("cannot write the example: %w", err)
		case !holds(path, data):
			return fmt.Errorf("%s is there already, and differs from the example; move it, or name another folder", path)
		}
	}
	if err := writeAll(folder, missing); err != nil {
		return fmt.Errorf("cannot write the example: %w", err)
	}
	for _, path := range paths {
		if _, err := fmt.Fprintln(out, terminal.Printable(path)); err != nil {
			return err
		}
	}
	return nil
}

func holds(path string, data []byte) bool {
	if status, err := os.Stat(path); err != nil || status.Size() != int64(len(data)) {
		return false
	}
	there, err := os.ReadFile(path)
	return err == nil && bytes.Equal(there, data)
}

// writeAll writes all the files, by path, or none.
func writeAll(folder string, files map[string][]byte) error {
	if err := os.MkdirAll(filepath.Clean(folder), 0o777); err != nil {
		return err
	}
	set := atomicfile.NewSet()
	defer set.Discard()
	for path, data := range files {
		file, err := set.Create(path)
		if err != nil {
			return err
		}
		if _, err := file.Write(data); err != nil {
			return fmt.Errorf("%s: %w", path, errors.Unwrap(err))
		}
	}
	return set.Commit()
}
