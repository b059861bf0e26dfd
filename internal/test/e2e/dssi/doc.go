// Package dssi tests, through the real binary, that plugins get what DSSI promises them.
package dssi
