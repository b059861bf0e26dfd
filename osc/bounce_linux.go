package osc

import (
	"encoding/binary"
	"errors"
	"net"
	"net/netip"
	"syscall"
)

// askForBounces has the kernel queue ICMP errors, which it otherwise keeps
// from a socket with many peers.
func askForBounces(socket *net.UDPConn) {
	withDescriptor(socket, func(fd int) {
		_ = syscall.SetsockoptInt(fd, syscall.IPPROTO_IP, syscall.IP_RECVERR, 1)
		_ = syscall.SetsockoptInt(fd, syscall.IPPROTO_IPV6, syscall.IPV6_RECVERR, 1)
	})
}

// isBounce knows the errors that the kernel makes of ICMP messages.
func isBounce(err error) bool {
	var errno syscall.Errno
	if !errors.As(err, &errno) {
		return false
	}
	switch errno {
	case syscall.ECONNREFUSED, syscall.EHOSTUNREACH, syscall.ENETUNREACH, syscall.EHOSTDOWN, syscall.ENONET,
		syscall.ENOPROTOOPT, syscall.EPROTO, syscall.EACCES, syscall.EMSGSIZE, syscall.EOPNOTSUPP:
		return true
	}
	return false
}

// readBounces empties the error queue, and returns the peers whose port is
// closed. A host that is out of reach for now, as on Wi-Fi, is not among them.
func readBounces(socket *net.UDPConn) (peers []netip.AddrPort) {
	withDescriptor(socket, func(fd int) {
		var payload [1]byte
		var details [256]byte
		for {
			_, size, _, peer, err := syscall.Recvmsg(fd, payload[:], details[:], syscall.MSG_ERRQUEUE)
			if err != nil {
				return
			}
			if !refused(details[:size]) {
				continue
			}
			switch peer := peer.(type) {
			case *syscall.SockaddrInet4:
				peers = append(peers, netip.AddrPortFrom(netip.AddrFrom4(peer.Addr), uint16(peer.Port)))
			case *syscall.SockaddrInet6:
				peers = append(peers, netip.AddrPortFrom(netip.AddrFrom16(peer.Addr), uint16(peer.Port)))
			}
		}
	})
	return peers
}

// refused reads the errno that starts a struct sock_extended_err.
func refused(details []byte) bool {
	messages, _ := syscall.ParseSocketControlMessage(details)
	return len(messages) > 0 && len(messages[0].Data) >= 4 &&
		syscall.Errno(binary.NativeEndian.Uint32(messages[0].Data)) == syscall.ECONNREFUSED
}

// withDescriptor does nothing on a closed socket.
func withDescriptor(socket *net.UDPConn, use func(fd int)) {
	if raw, err := socket.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { use(int(fd)) })
	}
}
