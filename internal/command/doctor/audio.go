package doctor

import (
	"fmt"
	"time"

	"dssihost/internal/driver/jack"
)

// timeout is how long a server or a device may take to answer.
const timeout = 10 * time.Second

// checkAudio tries both ways out. One is enough, so only the lack of both is a failure.
func checkAudio() []finding {
	server := probe("JACK", jackFix(), describeJACK)
	card := probe(cardCheck, cardFix, func() (string, error) { return describeCard(server.Status == fine) })
	if server.Status != fine && card.Status != fine {
		server.Status, card.Status = failure, failure
	}
	return []finding{server, card}
}

// probe turns an attempt into a finding. An attempt that hangs is left behind.
func probe(check, fix string, attempt func() (string, error)) finding {
	result := make(chan finding, 1)
	go func() {
		detail, err := attempt()
		if err != nil {
			result <- finding{check, warning, err.Error(), fix}
			return
		}
		result <- finding{check, fine, detail, ""}
	}()
	select {
	case f := <-result:
		return f
	case <-time.After(timeout):
		return finding{check, warning, fmt.Sprintf("no answer in %v", timeout), "restart the server, or the program that holds the device"}
	}
}

func describeJACK() (string, error) {
	if servers := jack.Devices(); len(servers) > 0 {
		return fmt.Sprintf("%s, named %q", servers[0].Description, servers[0].Name), nil
	}
	return "a server has just started", jack.Available()
}
