//go:build linux

package main

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"dssihost/internal/media/midi"
)

const effectsSession = `audio: {channels: 1}
tracks:
  - input: [1]
    plugins:
      - {plugin: "valve_1209.so:valve", controls: {0: 0.5, 1: 0.5}}
      - {plugin: "delay.so:delay_5s", controls: {0: 0.25, 1: 0.5}}
      - {plugin: "amp.so:amp_mono", controls: {0: 0.8}}
`

var effectsCase = benchCase{
	name: "effects", work: "mono 16-bit audio (--length) through valve, delay_5s and amp_mono, file to file",
	measures: []string{"time, s"},
	enter: func(l *lab) ([]contender, error) {
		in, out := l.path("in.wav"), l.path("out.wav")
		if _, err := l.run("sox", "-R", "-n", "-r", strconv.Itoa(rate), "-c", "1", "-b", "16", in, "synth", fmt.Sprint(l.length.Seconds()), "pinknoise", "vol", "0.5"); err != nil {
			return nil, err
		}
		session, err := l.write("effects.yaml", effectsSession)
		// A word that is a path comes in as a variable, whatever spaces it holds.
		paths := map[string]string{"IN": in, "OUT": out, "SESSION": session}
		command := func(program, line string) func() ([]float64, error) {
			args := strings.Fields(line)
			for i, word := range args {
				args[i] = os.Expand(word, func(name string) string { return paths[name] })
			}
			return l.timeRender(l.length, out, program, args...)
		}
		const render = "render $SESSION --input $IN -o $OUT --format s16 --dither none --tail 0 --no-state"
		faster := []target{atMost(0.72)}
		return []contender{
			{"dssihost", command(l.binary, render), nil},
			{"dssihost --threads 1", command(l.binary, render+" --threads 1"), nil},
			{"applyplugin", command("applyplugin", "$IN $OUT valve_1209.so valve 0.5 0.5 delay.so delay_5s 0.25 0.5 amp.so amp_mono 0.8"), faster},
			{"applyplugin, valve alone", command("applyplugin", "$IN $OUT valve_1209.so valve 0.5 0.5"), nil},
			{"ffmpeg", command("ffmpeg", "-nostdin -v error -i $IN -af ladspa=valve_1209:valve:c=0.5|0.5,ladspa=delay:delay_5s:c=0.25|0.5,ladspa=amp:amp_mono:c=0.8 $OUT"), faster},
			{"sox", command("sox", "-D $IN $OUT ladspa valve_1209.so valve 0.5 0.5 ladspa delay.so delay_5s 0.25 0.5 ladspa amp.so amp_mono 0.8"), faster},
			{"ecasound", command("ecasound", "-q -f:s16_le,1,48000 -i $IN -o $OUT -eli:1209,0.5,0.5 -eli:1043,0.25,0.5 -eli:"+ampID+",0.8"), faster},
		}, err
	},
}

var songCase = benchCase{
	name: "song", work: "a MIDI file of 16 tracks (a tenth of --length) rendered with a WhySynth for each",
	measures: []string{"speed, times real time"},
	enter: func(l *lab) ([]contender, error) {
		length, song, out := l.length/10, l.path("song.mid"), l.path("out.wav")
		score, err := l.write("song.csv", chords(length))
		if err != nil {
			return nil, err
		}
		if _, err := l.run("csvmidi", score, song); err != nil {
			return nil, err
		}
		session, err := l.write("song.yaml", synthTracks(whySynth, midi.ChannelCount))
		speed := func(processes int, flags ...string) func() ([]float64, error) {
			args := append([]string{"render", session, "--midi", song, "--tail", "0", "--no-state"}, flags...)
			render := l.timeRender(length, out, l.binary, slices.Concat(args, []string{"-o", out})...)
			return func() ([]float64, error) {
				for other := 1; other < processes; other++ {
					if _, err := l.start(nil, l.binary, slices.Concat(args, []string{"-o", l.path(fmt.Sprintf("%d.wav", other))})...); err != nil {
						return nil, err
					}
				}
				seconds, err := render()
				if err != nil {
					return nil, err
				}
				return []float64{float64(processes) * length.Seconds() / seconds[0]}, nil
			}
		}
		return []contender{
			{"dssihost", speed(1), nil},
			{"dssihost --threads 1", speed(1, "--threads", "1"), []target{atLeast(1.8)}},
			{"a --threads 1 on each core, added up", speed(runtime.NumCPU(), "--threads", "1"), nil},
		}, err
	},
}

// chords returns csvmidi's text for a track on each channel, with a chord every second.
func chords(length time.Duration) string {
	const ticksPerSecond = 960
	seconds := int(length.Seconds()) + 1
	var text strings.Builder
	fmt.Fprintf(&text, "0, 0, Header, 1, %d, %d\n", midi.ChannelCount, ticksPerSecond/2)
	for channel := range midi.ChannelCount {
		track := channel + 1
		fmt.Fprintf(&text, "%d, 0, Start_track\n", track)
		for second := range seconds {
			for i, event := range []string{"Note_on_c", "Note_off_c"} {
				for _, interval := range []int{0, 4, 7, 12} {
					tick := second*ticksPerSecond + 7*channel + i*ticksPerSecond*7/8
					fmt.Fprintf(&text, "%d, %d, %s, %d, %d, 90\n", track, tick, event, channel, 40+2*channel+second*5%12+interval)
				}
			}
		}
		fmt.Fprintf(&text, "%d, %d, End_track\n", track, seconds*ticksPerSecond)
	}
	return text.String() + "0, 0, End_of_file\n"
}

// timeRender times a program, and checks that it wrote enough for 16-bit mono of that length.
func (l *lab) timeRender(length time.Duration, out, program string, args ...string) func() ([]float64, error) {
	return func() ([]float64, error) {
		defer os.Remove(out)
		elapsed, err := l.time(program, args...)
		if err != nil {
			return nil, err
		}
		if info, err := os.Stat(out); err != nil || float64(info.Size()) < 2*rate*length.Seconds() {
			return nil, fmt.Errorf("it wrote less than %v of audio", length)
		}
		return []float64{elapsed.Seconds()}, nil
	}
}

func (l *lab) time(program string, args ...string) (time.Duration, error) {
	began := time.Now()
	_, err := l.run(program, args...)
	return time.Since(began), err
}

var listCase = benchCase{
	name: "list", work: "listing the installed plugins, catalog cached; listplugins leaves out DSSI",
	measures: []string{"time, ms"},
	enter: func(l *lab) ([]contender, error) {
		milliseconds := func(program string, args ...string) func() ([]float64, error) {
			return func() ([]float64, error) {
				elapsed, err := l.time(program, args...)
				return []float64{elapsed.Seconds() * 1e3}, err
			}
		}
		return []contender{
			{"dssihost list", milliseconds(l.binary, "list"), nil},
			{"listplugins", milliseconds("listplugins"), []target{atMost(1)}},
		}, nil
	},
}
