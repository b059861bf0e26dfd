// Package wine tests the real Windows binary. Its tests need the build tag
// wine, and the prefix that scripts/test-wine makes.
package wine
