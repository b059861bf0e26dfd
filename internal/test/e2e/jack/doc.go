// Package jack tests the daemon as a client of jackd2 and of PipeWire.
package jack
