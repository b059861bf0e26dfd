package ctl

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"os/signal"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"dssihost/internal/control"
	"dssihost/internal/control/httpapi"
	"dssihost/internal/media/midi"
	"dssihost/internal/text/spelling"
	"dssihost/internal/text/usage"
)

const maxNoteSeconds = 24 * 60 * 60

// chord is what `ctl note` plays.
type chord struct {
	plugin            string
	keys              []int
	channel, velocity int
	seconds           float64
}

func (o *options) note() *cobra.Command {
	var c chord
	command := o.command(spec{
		use: "note [ID] KEY...", short: "Play notes on a plugin, or as if they came to midi_in",
		example: "  dssihost ctl note C4 E4 G4\n  dssihost ctl note dx7 60 --seconds 2",
		least:   1, most: unlimited, suggest: []suggester{pluginIDs},
		run: func(j job) error {
			if err := c.read(j); err != nil {
				return err
			}
			return c.play(j)
		},
	})
	command.Flags().IntVar(&c.channel, "channel", 1, "the MIDI channel, from 1 to 16")
	command.Flags().IntVar(&c.velocity, "velocity", 100, "from 1 to 127")
	command.Flags().Float64Var(&c.seconds, "seconds", 0.5, "how long to hold the notes")
	return command
}

func (c *chord) read(j job) error {
	switch {
	case c.channel < 1 || c.channel > midi.ChannelCount:
		return usage.Errorf("--channel must be from 1 to %d", midi.ChannelCount)
	case c.velocity < 1 || c.velocity > 127:
		return usage.Errorf("--velocity must be from 1 to 127")
	case !(c.seconds >= 0 && c.seconds <= maxNoteSeconds):
		return usage.Errorf("--seconds must be from 0 to %d", maxNoteSeconds)
	}
	keys := j.args
	if len(keys) > 1 && j.meansPlugin(keys[0]) {
		c.plugin, keys = keys[0], keys[1:]
	}
	for _, text := range keys {
		key, err := parseKey(text)
		if err != nil {
			return misread("MIDI", err)
		}
		c.keys = append(c.keys, key)
	}
	if c.plugin == "" {
		return nil
	}
	plugin, err := j.plugin(c.plugin)
	if err == nil && plugin.State == control.PluginRunning && !plugin.Synth {
		return fmt.Errorf("%q takes no notes: name a synth, or leave the id out", plugin.ID)
	}
	return err
}

// meansPlugin asks the daemon about a word that could be a key too, such as an organ named b3.
func (j job) meansPlugin(text string) bool {
	if _, err := parseKey(text); err != nil {
		return true
	}
	_, err := j.plugin(text)
	return err == nil
}

// play ends the notes that it started, even when it is interrupted.
func (c *chord) play(j job) error {
	interrupted, stop := signal.NotifyContext(j.context, os.Interrupt, syscall.SIGTERM)
	defer stop()
	j.context = context.WithoutCancel(j.context)
	send := func(status, velocity int) error {
		for _, key := range c.keys {
			message := httpapi.MIDIMessage{Plugin: c.plugin, Bytes: []int{status | (c.channel - 1), key, velocity}}
			if _, err := call[nothing](j.client, http.MethodPost, "/midi", message); err != nil {
				return err
			}
		}
		return nil
	}
	if err := send(midi.NoteOn, c.velocity); err != nil {
		_ = send(midi.NoteOff, 0) // the first error says it all
		return err
	}
	var cut error
	select {
	case <-time.After(time.Duration(c.seconds * float64(time.Second))):
	case <-interrupted.Done():
		cut = errors.New("interrupted")
	}
	if err := errors.Join(send(midi.NoteOff, 0), cut); err != nil {
		return err
	}
	return show(j.printer, nothing{}, func(table) {})
}

func (o *options) midi() *cobra.Command {
	var message httpapi.MIDIMessage
	command := o.command(spec{
		use: "midi BYTE...", short: "Send one MIDI message, in hexadecimal",
		example: "  dssihost ctl midi b0 40 7f",
		least:   1, most: unlimited,
		run: func(j job) error {
			for _, text := range j.args {
				value, err := strconv.ParseUint(strings.TrimPrefix(spelling.Plain(text), "0x"), 16, 8)
				if err != nil {
					return usage.Errorf("%q is no byte: write each as 00 to ff", text)
				}
				message.Bytes = append(message.Bytes, int(value))
			}
			return tell(j, http.MethodPost, "/midi", message)
		},
	})
	command.Flags().StringVar(&message.Plugin, "plugin", "", "send it to this `ID` alone")
	o.completeFlag(command, "plugin", pluginIDs)
	return command
}
