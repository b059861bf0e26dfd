package httpapi

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func decodeText[In any](body string) (In, error) {
	return decode[In](httptest.NewRecorder(), httptest.NewRequest(http.MethodPost, "/", strings.NewReader(body)))
}

func TestDecodeNamesWhatIsWrong(t *testing.T) {
	for body, want := range map[string]string{
		``:                                      `needs the field "name"`,
		`null`:                                  `must be an object, not null`,
		`[]`:                                    `must be a JSON object`,
		`{"name":"a"`:                           `not JSON`,
		`{"name":"a"} {}`:                       `not JSON`,
		"{\"name\":\"\xff\"}":                   `not UTF-8`,
		`{"name":null}`:                         `"name" must be a string, not null`,
		`{"Name":"a"}`:                          `unknown field "Name"; it takes name, index, to, input, sends, midi`,
		`{"name":"a","index":1.5}`:              `"index" must be a whole number`,
		`{"name":"a","input":[1,null]}`:         `each of "input" must be a whole number, not null`,
		`{"name":"a","sends":[{"to":"b"}]}`:     `each of "sends" needs the field "gain"`,
		`{"name":"a","sends":[{"gain":1e999}]}`: `must be a finite number`,
		`{"name":"a","midi":{"keys":[1]}}`:      `"keys" must hold 2 values, not 1`,
		`{"name":"a","midi":{"keys":[1,2,3]}}`:  `"keys" must hold 2 values, not 3`,
		`{"name":"a","midi":{"channel":1}}`:     `"midi" has the unknown field "channel"`,
	} {
		if _, err := decodeText[NewTrack](body); err == nil || !strings.Contains(err.Error(), want) || statusOf(err) != http.StatusBadRequest {
			t.Errorf("%s: got %v, want %s", body, err, want)
		}
	}
}

func TestBodyLimit(t *testing.T) {
	fits := `{"name":"` + strings.Repeat("x", maxBodySize-len(`{"name":""}`)) + `"}`
	if _, err := decodeText[NewTrack](fits); err != nil {
		t.Error(err)
	}
	if _, err := decodeText[NewTrack](fits + " "); statusOf(err) != http.StatusRequestEntityTooLarge {
		t.Errorf("one byte more gave %v", err)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(`{"name":"a","index":1,"to":"b","input":[1],"sends":[{"to":"c","gain":-3}],"midi":{"channels":[1],"keys":[0,9]}}`)
	f.Fuzz(func(t *testing.T, body string) {
		if _, err := decodeText[NewTrack](body); err != nil && statusOf(err) != http.StatusBadRequest {
			t.Errorf("the client's fault was answered with %d: %v", statusOf(err), err)
		}
	})
}
