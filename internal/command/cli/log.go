package cli

import (
	"context"
	"io"
	"log/slog"
	"slices"
	"strings"

	"dssihost/internal/text/terminal"
)

// logHandler writes plain sentences. It adds no time: a service's journal does.
type logHandler struct {
	out   io.Writer
	attrs []slog.Attr
}

func newLogHandler(out io.Writer) slog.Handler { return logHandler{out: out} }

func (logHandler) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelInfo }

func (h logHandler) WithGroup(string) slog.Handler { return h }

func (h logHandler) WithAttrs(attrs []slog.Attr) slog.Handler {
	return logHandler{out: h.out, attrs: slices.Concat(h.attrs, attrs)}
}

func (h logHandler) Handle(_ context.Context, record slog.Record) error {
	line := programName + ": "
	switch {
	case record.Level >= slog.LevelError:
		line += "error: "
	case record.Level >= slog.LevelWarn:
		line += "warning: "
	}
	line += record.Message
	record.AddAttrs(h.attrs...)
	for attr := range record.Attrs {
		line += " " + attr.String()
	}
	// Later lines are indented, so that no plugin's text can pass for a line of ours.
	_, err := io.WriteString(h.out, strings.ReplaceAll(printableLines(line), "\n", "\n  ")+"\n")
	return err
}

func printableLines(text string) string {
	lines := strings.Split(text, "\n")
	for index, line := range lines {
		lines[index] = terminal.Printable(line)
	}
	return strings.Join(lines, "\n")
}
