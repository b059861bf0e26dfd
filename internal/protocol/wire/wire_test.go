package wire

import (
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unsafe"

	"dssihost/internal/media/smf"
	"dssihost/internal/protocol/plan"
	"dssihost/transport"
)

func TestAMessageReadsBackAtEveryLengthOfText(t *testing.T) {
	const letters = "abcdefghijklmnopq"
	for length := range len(letters) {
		var w Writer
		w.Begin(KindConfigure, 7)
		PutText(&w, letters[:length])
		PutList(&w, []byte(letters[:length]))
		Put(&w, Value{Port: 3, Value: 0.5})
		w.End()
		r := Reader{Bytes: w.Bytes}
		header := Get[Header](&r)
		if header.Kind != KindConfigure || header.Call != 7 || int(header.Size) != len(r.Bytes) {
			t.Fatalf("the header is %+v before %d bytes", header, len(r.Bytes))
		}
		text, list, value := GetText(&r), GetList[byte](&r), Get[Value](&r)
		if string(text[:length+1]) != letters[:length]+"\x00" || string(list) != letters[:length] || value != (Value{3, 0.5}) || r.More() {
			t.Errorf("read %q, %q and %v, with %d bytes left", text, list, value, len(r.Bytes))
		}
	}
}

func TestEveryListOfAPlanTravels(t *testing.T) {
	sent := plan.Plan{Header: plan.Header{PoolSize: 3}}
	fields := reflect.ValueOf(&sent).Elem()
	for index := 1; index < fields.NumField(); index++ {
		fields.Field(index).Set(reflect.MakeSlice(fields.Field(index).Type(), index, index))
	}
	var w Writer
	PutPlan(&w, &sent)
	if got := GetPlan(&Reader{Bytes: w.Bytes}); !reflect.DeepEqual(got, sent) {
		t.Errorf("got %+v\nwant %+v", got, sent)
	}
}

func TestAnEngineGetsNoPreemptionSignalsAndNoEmptyPluginPath(t *testing.T) {
	t.Setenv("GODEBUG", "madvdontneed=1")
	t.Setenv("LADSPA_PATH", "")
	got := (&exec.Cmd{Env: environment()}).Environ()
	if !slices.Contains(got, "GODEBUG=madvdontneed=1,asyncpreemptoff=1") || slices.Contains(got, "LADSPA_PATH=") {
		t.Errorf("its environment is %q", slices.DeleteFunc(got, func(variable string) bool {
			return !strings.HasPrefix(variable, "GODEBUG=") && !strings.HasPrefix(variable, "LADSPA_PATH=")
		}))
	}
}

func holdsPointer(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return holdsPointer(t.Elem())
	case reflect.Struct:
		return slices.ContainsFunc(reflect.VisibleFields(t), func(field reflect.StructField) bool { return holdsPointer(field.Type) })
	}
	return t.Kind() > reflect.Complex128
}

func TestWhatTravelsAsBytesHoldsNoPointer(t *testing.T) {
	types := []reflect.Type{
		reflect.TypeFor[Box](), reflect.TypeFor[Opened](), reflect.TypeFor[Song](), reflect.TypeFor[Load](), reflect.TypeFor[Port](),
		reflect.TypeFor[Enable](), reflect.TypeFor[Command](), reflect.TypeFor[Change](), reflect.TypeFor[ProgramChange](),
		reflect.TypeFor[Pulse](), reflect.TypeFor[Meter](), reflect.TypeFor[Cost](), reflect.TypeFor[plan.Header](),
		reflect.TypeFor[smf.Event](), reflect.TypeFor[transport.Segment](),
	}
	for _, field := range reflect.VisibleFields(reflect.TypeFor[plan.Plan]()) {
		if field.Type.Kind() == reflect.Slice {
			types = append(types, field.Type.Elem())
		}
	}
	for _, sent := range types {
		if holdsPointer(sent) {
			t.Errorf("%v holds a pointer", sent)
		}
	}
}

func TestEachThreadsActivityHasACacheLineOfItsOwn(t *testing.T) {
	if size, offset := unsafe.Sizeof(Activity{}), unsafe.Offsetof(Box{}.Audio); size != 64 || offset%64 != 0 {
		t.Errorf("activities of %d bytes start at %d", size, offset)
	}
}

func TestAnActivityTellsTwoCallsOfOneFunctionApart(t *testing.T) {
	var activity Activity
	activity.Enter(plan.MaxInstances-1, InRun)
	first := activity.Current()
	activity.Leave()
	between := activity.Current()
	activity.Enter(plan.MaxInstances-1, InRun)
	if first.Instance() != plan.MaxInstances-1 || first.Function() != InRun || between.Function() != Idle || activity.Current() == first {
		t.Errorf("the calls were %#x, %#x and %#x", first, between, activity.Current())
	}
}
