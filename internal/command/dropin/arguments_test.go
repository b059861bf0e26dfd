package dropin

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"dssihost/internal/media/midi"
	"dssihost/internal/text/usage"
)

func TestACountIsForTheNextPluginAndOptionsStandAnywhere(t *testing.T) {
	got, err := parseArguments([]string{"-2", "-a", "a.so", "-c", "-n", "b.so:http://x/y", "-p", "songs", "-v"})
	want := settings{
		verbose: true, noConnect: true, client: "-n", folder: "songs",
		plugins: []reference{{"a.so", ""}, {"a.so", ""}, {"b.so", "http://x/y"}},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func FuzzArguments(f *testing.F) {
	for _, line := range []string{"", "-h", "-16 a.so b.so", "-2 a.so:b -c x -p", "-0 - --1 -+3 :", "-9223372036854775807 a"} {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		got, err := parseArguments(strings.Split(line, " "))
		if err != nil && !errors.As(err, new(usage.Error)) {
			t.Errorf("%v is no usage error", err)
		}
		if len(got.plugins) > midi.ChannelCount || err == nil && !got.help && len(got.plugins) == 0 {
			t.Errorf("it gives %d instances", len(got.plugins))
		}
	})
}
