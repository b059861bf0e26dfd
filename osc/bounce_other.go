//go:build !linux

package osc

import (
	"net"
	"net/netip"
)

func askForBounces(*net.UDPConn)                {}
func isBounce(error) bool                       { return false }
func readBounces(*net.UDPConn) []netip.AddrPort { return nil }
