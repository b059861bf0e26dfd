// Package compat holds `dssihost jack-dssi-host` against the real program.
package compat
