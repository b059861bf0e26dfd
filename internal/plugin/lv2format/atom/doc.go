// Package atom reads and writes LV2's atoms: values with a size and a type, each padded to eight bytes.
// Nothing here allocates, if it is given room.
package atom
