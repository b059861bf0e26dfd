package dropin

import (
	"fmt"
	"os"
	"strconv"

	"dssihost/internal/driver/jack/libjack"
	"dssihost/internal/sys/ffi"
)

// surveyJACK returns the speakers' ports, and the name that JACK would give a client that asks for wanted.
func surveyJACK(wanted string) (name string, speakers []string, err error) {
	// jackd2 names a joining client's socket after it, so two of one name collide, even on different servers.
	client, err := libjack.Open("dssihost-survey-"+strconv.Itoa(os.Getpid()), 0)
	if err != nil {
		return "", nil, err
	}
	defer client.Close()
	name = wanted
	for number := 1; client.UUID(name) != ""; number++ {
		name = fmt.Sprintf("%s-%02d", wanted, number)
	}
	const speaker = libjack.PortIsPhysical | libjack.PortIsInput
	for _, portName := range client.PortNames() {
		port := client.Port(portName)
		if port != 0 && ffi.Call1(client.Lib.PortFlags, port)&speaker == speaker &&
			ffi.String(ffi.Call1(client.Lib.PortType, port)) == libjack.AudioType {
			speakers = append(speakers, portName)
		}
	}
	return name, speakers, nil
}
