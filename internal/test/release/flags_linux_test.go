package release

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"dssihost/internal/test/testrig"
)

const dropIn = "jack-dssi-host"

var (
	// The columns of help are two or more spaces apart.
	flagRow       = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)( \S+)?  +(.*)$`)
	dropInFlagRow = regexp.MustCompile(`(?m)^  (-\w+)( \S+)?  `)
	commandRow    = regexp.MustCompile(`(?m)^  (\S+) `)
	// A default in words, such as "(default last)", is only prose.
	flagDefault = regexp.MustCompile(`\(default (".*"|true|-?\d[\w.]*)\)$`)
)

func TestEveryCommandKeepsItsFlags(t *testing.T) {
	t.Parallel()
	const unlisted = "man"
	holdList(t, "testdata/commands.txt", append(commandLines(t), commandLines(t, unlisted)...))
}

// commandLines reads the help of a command, and of all below it.
func commandLines(t *testing.T, words ...string) []string {
	t.Helper()
	command := strings.Join(append([]string{"dssihost"}, words...), " ")
	result := testrig.Run(t, append(words, "--help")...)
	if result.Code != 0 {
		t.Fatalf("%s --help: %+v", command, result)
	}
	help, lines := result.Stdout, []string{command}
	if slices.Equal(words, []string{dropIn}) {
		for _, row := range dropInFlagRow.FindAllStringSubmatch(help, -1) {
			lines = append(lines, command+" "+row[1]+takesValue(row[2]))
		}
		return lines
	}
	for alias := range strings.FieldsSeq(strings.ReplaceAll(helpSection(help, "Aliases"), ",", "")) {
		lines = append(lines, command+" is also called "+alias)
	}
	for _, row := range flagRow.FindAllStringSubmatch(help, -1) {
		short, long, value, text := row[1], row[2], row[3], row[4]
		line := command + " " + long + takesValue(value)
		if preset := flagDefault.FindStringSubmatch(text); preset != nil {
			line += ", default " + preset[1]
		}
		lines = append(lines, line)
		if short != "" {
			lines = append(lines, command+" "+short+" is "+long)
		}
	}
	for _, row := range commandRow.FindAllStringSubmatch(helpSection(help, "Available Commands"), -1) {
		lines = append(lines, commandLines(t, slices.Concat(words, row[1:])...)...)
	}
	return lines
}

func takesValue(placeholder string) string {
	if placeholder == "" {
		return ""
	}
	return " VALUE"
}

func helpSection(help, title string) string {
	_, rest, _ := strings.Cut(help, "\n"+title+":\n")
	section, _, _ := strings.Cut(rest, "\n\n")
	return section
}
