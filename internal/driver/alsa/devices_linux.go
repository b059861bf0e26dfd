package alsa

import (
	"fmt"
	"strings"
	"unsafe"

	"dssihost/internal/driver"
	"dssihost/internal/sys/asound"
	"dssihost/internal/sys/ffi"
)

const allCards = ^uintptr(0)

// Devices lists the PCM devices that can play, as `aplay -L` does. It opens none.
func Devices() ([]driver.Device, error) {
	if err := bind(); err != nil {
		return nil, err
	}
	var hints uintptr
	err := asound.Err(ffi.Call3(lib.hints, allCards, uintptr(unsafe.Pointer(ffi.CString("pcm"))), uintptr(unsafe.Pointer(&hints))))
	if err != nil {
		return nil, fmt.Errorf("ALSA cannot list its devices; check its configuration: %w", err)
	}
	defer ffi.Call1(lib.freeHints, hints)
	var devices []driver.Device
	for at := hints; *ffi.At[uintptr](at) != 0; at += unsafe.Sizeof(at) {
		hint := *ffi.At[uintptr](at)
		if field(hint, "IOID") != "Input" {
			description := strings.ReplaceAll(field(hint, "DESC"), "\n", "; ")
			devices = append(devices, driver.Device{Driver: driver.ALSA, Name: field(hint, "NAME"), Description: description})
		}
	}
	return devices, nil
}

func field(hint uintptr, name string) string {
	text := ffi.Call2(lib.hint, hint, uintptr(unsafe.Pointer(ffi.CString(name))))
	defer ffi.Free(text)
	return ffi.String(text)
}
