package session

// Why a file is not YAML, in the words of one who typed it.

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"
)

var (
	syntaxError   = regexp.MustCompile(`(?s)^yaml: (?:line (\d+): )?(.*)`)
	unknownAnchor = regexp.MustCompile(`^unknown anchor '(.*)' referenced`)
	oddIndent     = regexp.MustCompile(`(?m)^[ -]*([\t\x{a0}\x{3000}])[\t\x{a0}\x{3000} ]*[^\s#]`)
	foreignText   = regexp.MustCompile("(?m)^```|^[^#\"'\n]*:\u00a0") // as copied from a web page
	bracketedKey  = regexp.MustCompile(`[{,]([^{},:"'\[]+\[[^\]]*\])\s*:`)
	unquotedGlob  = regexp.MustCompile(`:\s+\*[\w-]*[^\w\s,\]}-]|:\s+\*[\s,}]`)
)

// explainSyntax turns the YAML library's error into a line and a likely cause.
func explainSyntax(r *report, text string, err error) {
	if explainIndents(r, text) {
		return
	}
	line, message := 1, err.Error()
	if parts := syntaxError.FindStringSubmatch(message); parts != nil {
		line, _ = strconv.Atoi(parts[1])
		message = parts[2]
	}
	if strings.Contains(message, "exceeded max depth") {
		r.add(max(line, 1), "values are nested deeper than the limit of %d", maxNesting)
		return
	}
	if at := foreignText.FindStringIndex(text); at != nil {
		cause := "a no-break space follows the colon; type a plain one, here and on any later line"
		if text[at[0]] == '`' {
			cause = "remove the ``` lines, which are not part of the session"
		}
		r.add(1+strings.Count(text[:at[0]], "\n"), "%s", cause)
		return
	}
	lines := strings.SplitAfter(text, "\n")
	line = firstBadLine(lines, line, err)
	if explainSpacing(r, lines, line) {
		return
	}
	switch anchor := unknownAnchor.FindStringSubmatch(message); {
	case unquotedGlob.MatchString(lines[line-1]):
		message = `a value that starts with * needs quotes, such as "*Keystation*"`
	case anchor != nil:
		message = "no anchor &" + anchor[1] + " comes before this alias; a value that starts with * needs quotes"
	case strings.Contains(message, "escape") || strings.Contains(message, "hexdecimal"):
		message = `a backslash in "double quotes" starts an escape; put a Windows path in 'single quotes'`
	case bracketedKey.MatchString(lines[line-1]):
		message = "inside { } a name with square brackets needs quotes: " + show(strings.TrimSpace(bracketedKey.FindStringSubmatch(lines[line-1])[1]))
	case strings.Contains(message, "expected ',' or"):
		message += "; close the bracket, or put a value that holds one of , : [ ] { } ? in quotes"
	case strings.Contains(message, "end of stream"):
		message = "a quote is never closed"
	default:
		message += "; check the indentation, and put a value that holds a colon in quotes"
	}
	r.add(line, "not valid YAML: %s", message)
}

var (
	// lineStart is an indent and the dashes of lists.
	lineStart    = regexp.MustCompile(`^(?: *- )* *`)
	spacedKey    = regexp.MustCompile(`^(?:[^\[{"']|\w\s?\[)*?:(?:\s|$)`)
	namesLibrary = regexp.MustCompile(`^[^:]*\.(?:so|dll):`)
	bareDash     = regexp.MustCompile(`^-[a-zA-Z{]`)
	noColon      = regexp.MustCompile(`^([a-z_]+) +([^\s:]+(?: ?dB)?)$`)
)

// explainSpacing reports a line such as gain:-6, which YAML stumbles over there or on the next line.
func explainSpacing(r *report, lines []string, bad int) bool {
	for line, tried := bad, 0; line > 0 && tried < 2; line-- {
		start := lineStart.FindString(lines[line-1])
		text, _, _ := strings.Cut(lines[line-1][len(start):], " #")
		if text = strings.TrimSpace(text); text == "" || text[0] == '#' {
			continue
		}
		tried++
		var hint string
		switch {
		case bareDash.MatchString(text):
			hint = "; put a space after the dash: " + show("- "+text[1:])
		case spacedKey.MatchString(text) || strings.ContainsAny(text[:1], `[{"'`) || namesLibrary.MatchString(text):
		case strings.Contains(text, "(") && unspacedName.MatchString(text):
			hint = spacingHint(unspacedName, text)
		default:
			hint = cmp.Or(spacingHint(unspaced, text), spacingHint(noColon, text))
		}
		if hint != "" {
			r.add(line, "%s is not read as a key and its value%s", show(text), hint)
			return true
		}
	}
	return false
}

// firstBadLine finds the first line after which the text fails as the whole
// does. The library's own number is often where the enclosing list began.
func firstBadLine(lines []string, reported int, whole error) int {
	const longestSearch = 5000
	low, high := min(max(reported, 1), len(lines)), len(lines)
	if high > longestSearch {
		return low
	}
	for low < high {
		middle := (low + high) / 2
		err := yaml.Unmarshal([]byte(strings.Join(lines[:middle], "")), new(yaml.Node))
		if err != nil && err.Error() == whole.Error() {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return low
}

// explainIndents reports the first line that is indented with something other than spaces.
func explainIndents(r *report, text string) bool {
	match := oddIndent.FindStringSubmatchIndex(text)
	if match == nil {
		return false
	}
	what := "a non-breaking or wide space"
	if text[match[2]] == '\t' {
		what = "a tab"
	}
	r.add(lineAt(text, match[2]), "this line is indented with %s; YAML takes only plain spaces, here and on any later line", what)
	return true
}
