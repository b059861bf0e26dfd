package session

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"dssihost/internal/text/spelling"
	"dssihost/internal/text/suggest"
)

// Problem is one thing wrong with a session. File is empty, and Line 0, where they are not known.
type Problem struct {
	File    string
	Line    int
	Message string
}

// String returns file:line: message.
func (p Problem) String() string {
	switch {
	case p.File != "" && p.Line > 0:
		return fmt.Sprintf("%s:%d: %s", p.File, p.Line, p.Message)
	case p.File != "":
		return p.File + ": " + p.Message
	}
	return p.Message
}

// Problems is all that is wrong with a session. Test its length before using it as an error.
type Problems []Problem

// Error returns one problem a line, in the order of the file.
func (problems Problems) Error() string {
	var lines []string
	for _, problem := range problems.sorted() {
		lines = append(lines, problem.String())
	}
	return strings.Join(lines, "\n")
}

func (problems Problems) sorted() Problems {
	return slices.SortedStableFunc(slices.Values(problems), func(a, b Problem) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line))
	})
}

// report gathers the problems of one file.
type report struct {
	file     string
	problems Problems
}

func (r *report) add(line int, format string, args ...any) {
	if r.full() {
		return
	}
	// A value that is used through several aliases is wrong only once.
	if problem := (Problem{r.file, line, fmt.Sprintf(format, args...)}); !slices.Contains(r.problems, problem) {
		r.problems = append(r.problems, problem)
	}
	if r.full() {
		r.problems = append(r.problems, Problem{File: r.file, Message: fmt.Sprintf("stopped after %d problems", maxProblems)})
	}
}

func (r *report) full() bool { return len(r.problems) >= maxProblems }

func (r *report) err() error {
	if len(r.problems) == 0 {
		return nil
	}
	return r.problems.sorted()
}

// hint ends a message about an unknown word with the likely one, or with the choices if they are few.
func (r *report) hint(word string, known []string) string {
	const few = 16
	if r.full() {
		return ""
	}
	if near := suggest.Closest(word, known); near != "" {
		return "; did you mean " + show(near) + "?"
	}
	if len(known) == 0 || len(known) > few {
		return ""
	}
	return "; use one of " + strings.Join(known, ", ")
}

func show(text string) string { return spelling.Quote(text) }
