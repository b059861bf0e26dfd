package yamledit

import "testing"

func TestAFileKeepsItsEncoding(t *testing.T) {
	for name, file := range map[string]string{
		"UTF-8":             "é\n",
		"UTF-8 with a mark": "\ufeffé\r\n",
		"Latin-1":           "\xe9\r",
		"UTF-16LE":          "\xff\xfe\xe9\x00\n\x00",
		"UTF-16BE":          "\xfe\xff\x00\xe9\x00\n",
		"UTF-32LE":          "\xff\xfe\x00\x00\xe9\x00\x00\x00\n\x00\x00\x00",
		"UTF-32BE, no mark": "\x00\x00\x00\xe9\x00\x00\x00\n",
	} {
		doc := mustRead(t, file)
		if again := string(doc.Bytes()); doc.Text != "é\n" || again != file {
			t.Errorf("%s is read as %q, and written as %q", name, doc.Text, again)
		}
	}
}

func TestNewTextInACodePage(t *testing.T) {
	runEdits(t, nil, map[string]editCase{
		"Latin-1 holds it":       {"a: \xe9\n", "{a: é, b: ü}", "a: \xe9\nb: \xfc\n"},
		"it does not":            {"a: \xe9\n", "{a: é, ж: ж}", "a: \xe9\n\"\\u0436\": \"\\u0436\"\n"},
		"it would read as UTF-8": {"a: \xe9\n", "{a: é, b: Ã©}", "a: \xe9\nb: \"\\u00c3\\u00a9\"\n"},
		"the file mixes the two": {"a: \xe9 # é\n", "{a: é, b: ü}", "a: \xe9 # é\nb: \"\\u00fc\"\n"},
		"after such a value":     {"a: {b: \x81\xa0\xe9, c: 1}\n", "a: {b: \"\\ufffd\\u00a0é\", c: 2}", "a: {b: \x81\xa0\xe9, c: 2}\n"},
	})
}

func TestEachLineKeepsItsEnd(t *testing.T) {
	runEdits(t, nil, map[string]editCase{
		"mixed":  {"a: 1\r\n\nb: 2\r\n\r\n# c\rc: 3\nd: 4\r\n", "{a: 1, b: 5, c: 3, d: 4}", "a: 1\r\n\nb: 5\r\n\r\n# c\rc: 3\nd: 4\r\n"},
		"Ctrl-Z": {"a: 1\r\n\x1a", "{a: 1, b: 2}", "a: 1\r\nb: 2\r\n\x1a"},
	})
}
