// Package release tests that what a release offered still works: its Go API,
// flags, OSC paths and HTTP routes, and the files that it wrote. All that is
// held stands in testdata, which may grow and must not otherwise change.
package release
