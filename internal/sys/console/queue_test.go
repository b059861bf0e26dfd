package console

import (
	"bufio"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestAReaderThatStopsHoldsNobodyUpAndLearnsWhatItMissed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		reader, writer := io.Pipe()
		q, line := newQueue(writer), []byte(strings.Repeat("x", 1023)+"\n")
		q.add([]byte("first\n"), logLimit)
		synctest.Wait()
		for range childLimit/len(line) + 5 {
			q.add(line, childLimit)
		}
		q.add([]byte("ours\n"), logLimit)
		q.flush(time.Second)

		go func() {
			q.flush(time.Hour)
			writer.Close()
		}()
		var others []string
		for lines := bufio.NewScanner(reader); lines.Scan(); {
			if !strings.HasPrefix(lines.Text(), "x") {
				others = append(others, lines.Text())
			}
		}
		if got := strings.Join(others, "|"); !strings.HasPrefix(got, "first|ours|dssihost: warning: 5 lines are missing") {
			t.Errorf("got %q", got)
		}
	})
}
