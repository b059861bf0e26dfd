package yamledit

import "strings"

// lineEnds is how a file's lines end.
type lineEnds struct {
	usual string
	// mixed lists, for the text of each line, the ends that it has from the top down. It is nil if all are usual.
	mixed map[string][]string
}

// splitLineEnds returns text with \n for every line end.
func splitLineEnds(text string) (string, lineEnds) {
	pairs := strings.Count(text, "\r\n")
	counts := map[string]int{"\r\n": pairs, "\n": strings.Count(text, "\n") - pairs, "\r": strings.Count(text, "\r") - pairs}
	ends := lineEnds{usual: "\n"}
	for _, end := range []string{"\r\n", "\r"} {
		if counts[end] > counts[ends.usual] {
			ends.usual = end
		}
	}
	fed := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)
	if counts[ends.usual] == strings.Count(fed, "\n") {
		return fed, ends
	}
	ends.mixed = map[string][]string{}
	for line := range strings.Lines(fed) {
		line, ended := strings.CutSuffix(line, "\n")
		if !ended {
			break
		}
		end := text[len(line) : len(line)+1]
		if strings.HasPrefix(text[len(line):], "\r\n") {
			end = "\r\n"
		}
		ends.mixed[line], text = append(ends.mixed[line], end), text[len(line)+len(end):]
	}
	return fed, ends
}

// restore gives each line the end that it had. A new or edited one gets the usual end.
func (ends lineEnds) restore(text string) string {
	if ends.mixed == nil {
		return strings.ReplaceAll(text, "\n", ends.usual)
	}
	var out strings.Builder
	seen := map[string]int{}
	for line := range strings.Lines(text) {
		line, ended := strings.CutSuffix(line, "\n")
		out.WriteString(line)
		if had := ends.mixed[line]; ended && seen[line] < len(had) {
			out.WriteString(had[seen[line]])
		} else if ended {
			out.WriteString(ends.usual)
		}
		seen[line]++
	}
	return out.String()
}
