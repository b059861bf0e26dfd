package osc

import (
	"fmt"
	"net"
	"strconv"
	"strings"
)

const scheme = "osc.udp://"

// URL is a UDP address as liblo writes it: osc.udp://host:port/path.
type URL struct {
	Host string // may be empty
	Port uint16
	// Path is kept as written, with no unescaping or cleaning, because a peer matches it byte for byte.
	Path string
}

// ParseURL reads a URL.
func ParseURL(text string) (URL, error) {
	address, found := strings.CutPrefix(text, scheme)
	if !found {
		address, found = strings.CutPrefix(text, "osc://") // liblo takes UDP as the default
	}
	var url URL
	if slash := strings.IndexByte(address, '/'); slash >= 0 {
		address, url.Path = address[:slash], address[slash:]
	}
	host, digits, err := net.SplitHostPort(address)
	if !found || err != nil {
		return URL{}, fmt.Errorf("%q is not of the form %shost:port/path", text, scheme)
	}
	port, err := strconv.ParseUint(digits, 10, 16)
	if err != nil {
		return URL{}, fmt.Errorf("the port %q is not a number from 0 to 65535", digits)
	}
	url.Host, url.Port = host, uint16(port)
	return url, nil
}

// Address returns host:port.
func (u URL) Address() string { return net.JoinHostPort(u.Host, strconv.Itoa(int(u.Port))) }

func (u URL) String() string { return scheme + u.Address() + u.Path }
