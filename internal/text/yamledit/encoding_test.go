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

func TestLatin1BecomesUTF8ForTextThatItCannotHold(t *testing.T) {
	runEdits(t, nil, map[string]editCase{
		"it can":    {"a: \xe9\n", "{a: é, b: ü}", "a: \xe9\nb: \xfc\n"},
		"it cannot": {"a: \xe9\n", "{a: é, b: ж}", "a: é\nb: ж\n"},
	})
}
