// Package osc tests the daemon against liblo's tools, plugins' real GUIs and a session manager.
package osc
