package nodelog

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"
)

func TestAForeignLogLeavesOutWhatIsUnknown(t *testing.T) {
	log := &Log{
		Start: Start{Version: Version, Untraced: true}, Samples: []Sample{{Answered: 3}}, Requests: []Request{{Tries: 1}},
		End: End{Foreign: &Foreign{Given: 5}, Consumer: &Consumer{Requests: 7}, Router: Router{Lookups: 9}},
	}
	log.Requests[0].Aggregated = true // so that omitempty does not hide a misspelt key
	whole, err := json.Marshal(line{Sample: &log.Samples[0], Request: &log.Requests[0], End: &log.End})
	if err != nil {
		t.Fatal(err)
	}
	all, _ := without(whole, nil)
	for _, key := range log.unknown() {
		if less, err := without(whole, []string{key}); err != nil || len(less) >= len(all) {
			t.Errorf("a log has no key %s: %v", key, err)
		}
	}
	var text bytes.Buffer
	if err := log.Write(&text); err != nil {
		t.Fatal(err)
	}
	for _, key := range []string{`"hops"`, `"insertions"`, `"pending"`, `"aggregated"`} {
		if strings.Contains(text.String(), key) {
			t.Errorf("%s is in %s", key, &text)
		}
	}
	read, err := Read(&text)
	if err != nil || read.End.Router.Lookups != 9 || read.End.Consumer.Requests != 7 || read.Samples[0].Answered != 3 {
		t.Errorf("read %+v, %v", read, err)
	}
}
