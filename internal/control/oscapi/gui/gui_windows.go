package gui

import "os"

func hasDisplay() bool { return true }

func terminate(process *os.Process) { kill(process) }
func kill(process *os.Process)      { _ = process.Kill() }

// Listens reports whether the process is known to hold a UDP port, which it never is here.
func (p *Process) Listens(uint16) bool { return false }
