package plugin

import (
	"regexp"
	"strings"
	"sync"
)

// Verdict is what a plugin's answer to Configure means. DSSI calls any text an
// error, but plugins also answer when all went well, so the words must tell.
type Verdict uint8

// The verdicts.
const (
	Taken Verdict = iota
	// Unclear is an answer that says neither that it worked nor that it failed.
	Unclear
	Refused
	// BadValue is a refusal of a number or a choice, which no later try will change.
	BadValue
	// UnknownKey is a refusal of the key, whatever its value.
	UnknownKey
)

// Failed reports whether the value surely has no effect.
func (v Verdict) Failed() bool { return v >= Refused }

// pattern is compiled at its first use, since every engine and command starts with this package.
func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

var (
	unknownKeyWords = pattern(`\b(unrecogni[sz]ed|unknown|unsupported|obsolete)\b.*\bkey\b`)
	badValueWords   = pattern(`\berror\b.*\b(out.of.range|value not recogni[sz]ed)\b`)
	errorPrefix     = pattern(`^(\w+:? )?(error|fatal|fail(ed|ure))\b`)
	noFailures      = pattern(`\b(no|0|without) (errors?|failures?|failed)\b`)
	substituteWords = pattern(`\b(load(ed|ing)|using|used)\b.*\binstead\b`)
	failureWords    = pattern(`\b(error|fail(ed|s|ure)?|can ?not|can't|could not|couldn't|unable|no such|not (be )?(found|loaded|read|valid|recogni[sz]ed|supported)|not an?|does(n't| not) exist|` +
		`invalid|corrupt(ed)?|damaged|missing|bad|unreadable|unrecogni[sz]ed|unknown|unsupported|out.of.range|too (large|big|long)|denied|refused|rejected)\b`)
	loadWords     = pattern(`\b(load(ed)?|open|read|find|found|file)\b`)
	successPrefix = pattern(`^(\w+:? )?(ok|done|success(ful(ly)?)?|loaded)\b`)
	remarkPrefix  = pattern(`^(\w+:? )?(warning|note|notice|info)\b`)
	quoted        = pattern(`(^|\s)('[^']*'|"[^"]*")|\S*[/\\]\S*`)
)

// Judge reads the answer to a value. fileMissing says that the value looks like a file's name, and there is none.
func Judge(answer, value string, fileMissing bool) Verdict {
	if strings.TrimSpace(answer) == "" {
		return Taken
	}
	words := ownWords(answer, value)
	switch {
	case unknownKeyWords().MatchString(words):
		return UnknownKey
	case badValueWords().MatchString(words) && !LooksLikeFile(value):
		return BadValue
	case errorPrefix().MatchString(words):
		return Refused
	case substituteWords().MatchString(words), successPrefix().MatchString(words):
		return Taken
	case fileMissing:
		return Refused
	case remarkPrefix().MatchString(words) && (!failureWords().MatchString(words) || !loadWords().MatchString(words)):
		return Taken
	case failureWords().MatchString(words):
		return Refused
	}
	return Unclear
}

// ownWords leaves out the user's, such as a file named "bad piano.sf2".
func ownWords(answer, value string) string {
	if LooksLikeFile(value) {
		answer = strings.ReplaceAll(answer, value, "")
	}
	words := strings.ToLower(quoted().ReplaceAllString(answer, ""))
	return strings.Join(strings.Fields(noFailures().ReplaceAllString(words, "")), " ")
}
