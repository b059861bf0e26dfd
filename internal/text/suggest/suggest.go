// Package suggest finds the name that a user most likely meant.
package suggest

import "strings"

// longestWord bounds the quadratic comparison; nobody mistypes a longer name.
const longestWord = 128

// Closest returns the candidate nearest to word, ignoring letter case, or ""
// if none is near. A slip of the fingers ranks before a name cut short.
func Closest(word string, candidates []string) string {
	word = strings.ToLower(strings.TrimSpace(word))
	typed := []rune(word)
	if len(typed) == 0 || len(typed) > longestWord {
		return ""
	}
	allowed := min((len(typed)+1)/3, 3)
	best, bestScore := "", allowed+longestWord
	for _, candidate := range candidates {
		lower := strings.ToLower(candidate)
		known := []rune(lower)
		gap := max(len(known)-len(typed), len(typed)-len(known))
		score := bestScore
		if min(len(known), len(typed)) >= 3 && (strings.Contains(lower, word) || strings.HasPrefix(word, lower)) {
			score = allowed + gap
		}
		if gap <= allowed {
			if slips := distance(typed, known); slips <= allowed {
				score = slips
			}
		}
		if score < bestScore {
			best, bestScore = candidate, score
		}
	}
	return best
}

// distance counts the letters added, dropped, changed or swapped between a and b.
func distance(a, b []rune) int {
	older, previous, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, previous, row = previous, row, older
		row[0] = i + 1
		for j := range b {
			changed := previous[j]
			if a[i] != b[j] {
				changed++
			}
			row[j+1] = min(changed, previous[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
