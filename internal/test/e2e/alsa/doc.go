// Package alsa tests the real binary on a kernel with sound support. Its tests
// need the build tag qemu, and the machine that scripts/test-alsa boots.
package alsa
