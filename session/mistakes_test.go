package session

import (
	"strings"
	"testing"
)

func TestASlipOfTypingGetsOneMessageThatNamesTheFix(t *testing.T) {
	const controls = "- plugins:\n  - plugin: a\n    controls:"
	for afterTracks, want := range map[string]string{
		"audio: {device: hw:1,0}":                            `put "hw:1,0" in quotes`,
		"audio: {device: hw:1,0,0, rate: 48000}":             `put "hw:1,0,0" in quotes`,
		"audio: {device: plughw:CARD=USB,DEV=0}":             `put "plughw:CARD=USB,DEV=0" in quotes`,
		"connect: [{from: Through, Port 0, to: in}]":         `put "Through, Port 0" in quotes`,
		"- plugins: [{plugin: a, configure: {k: a, b.sf2}}]": `put "a, b.sf2" in quotes`,
		"- midi: {channel: 1,2}":                             "write channel: [1, 2]",
		"- midi: {channel: 1, 2, 10}":                        "write channel: [1, 2, 10]",
		"- midi: {channel: 1-4}":                             "list each one",
		"- midi: {keys: C2, C6}":                             "write keys: [C2, C6]",
		"- {input: 1,2, mute: on}":                           "write input: [1, 2]",
		"- plugins: [{plugin: a, outputs: L,R}]":             "write outputs: [L, R]",
		"- plugins: [{plugin: a, program: 1,2}]":             "like 0:3",
		"mappings: [{cc: 1, to: a/b, range: -30,0}]":         "write range: [-30, 0]",
		"mappings: [{cc: 1, to: a/b, channel: 1,2}]":         "takes one value here",
		"audio: {rate: 48,000}":                              `write "48000"`,
		"audio: {rate: 44,1 kHz}":                            `write "44.1 kHz"`,
		"audio: {rate: 48}":                                  "write 48000 or 48 kHz",
		controls + " {Mode (0=LP, 1=BP): 1}":                 "put the whole name in quotes",
		controls + " {Delay [ms]: 1}":                        `needs quotes: "Delay [ms]"`,

		"- channel: 1":                        "write midi: {channel: 1}",
		"- keys: [C2, C6]":                    "write midi: {keys: [C2, C6]}",
		"- midi: 2":                           "write midi: {channel: 2}",
		"- program: 3":                        "write plugins: [{plugin: NAME, program: 3}]",
		"- plugins: [{plugin: a, Volume: 1}]": "controls: {Volume: 1}",
		"- master: {}":                        "top level",
		"rate: 48000":                         "write audio: {rate: 48000}",
		"bpm: 90":                             "write transport: {tempo: 90}",
		"scenes: [{name: s, gain: 1}]":        "write tracks: {NAME: {gain: 1}}",

		"- name: a\n  gain:-6":                               `3: "gain:-6" is not read as a key and its value; put a space after the colon: "gain: -6"`,
		"- name: a\n  gain:-6 # x\n\n  pan: 0":               `3: "gain:-6" is`,
		"- gain:-6\n  name: a":                               `2: "gain:-6" is`,
		"- gain:-6\n  pan:1":                                 `colon: "gain: -6"`,
		"- name: a\n  gain = -6":                             `write a colon and a space: "gain: -6"`,
		"- name: a\n  gain -6":                               `write a colon and a space: "gain: -6"`,
		"- name: a\n-name: b\n  pan: 0":                      `after the dash: "- name: b"`,
		"- midi:{channel: 1}":                                "space after the colon",
		"- plugins:\n  - plugin:hexter":                      `colon: "plugin: hexter"`,
		controls + " {Volume:-3}":                            `colon: "Volume: -3"`,
		controls + "\n      a: 1\n      b (1:n):3":           `colon: "b (1:n): 3"`,
		"- plugins: [{plugin: a, configure: {GLOBAL:k:16}}]": `colon: "GLOBAL:k: 16"`,
	} {
		if problems := problemsOf(t, "tracks:\n"+afterTracks+"\n"); len(problems) != 1 || !strings.Contains(problems.Error(), want) {
			t.Errorf("for %q got:\n%v\nwant: %s", afterTracks, problems, want)
		}
	}
}

func TestRefusedAudioSettingsAreNotPassedOn(t *testing.T) {
	s, err := Parse("f.yaml", []byte("audio: {rate: 2, channels: 0, period: -1, block: 1e9}\ntracks: []"), nil)
	if err == nil || s.Audio != New().Audio {
		t.Errorf("got %+v, %v", s.Audio, err)
	}
}
