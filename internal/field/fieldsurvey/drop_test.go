package fieldsurvey

import (
	"slices"
	"strings"
	"testing"
)

func TestLoad_dropShots(t *testing.T) {
	f := files{"a/1.sgy": plainBlow(-4), "a/2.sgy": plainBlow(-4), "a/3.sgy": plainBlow(-8), "b/3.sgy": plainBlow(26)}
	load := func(names string) (*Survey, error) {
		return f.load(t, Options{Records: []Records{{Files: []string{"a", "b"}}}, DropShots: strings.Split(names, ",")})
	}
	namesOf := func(shots []Shot) (names []string) {
		for _, shot := range shots {
			names = append(names, shot.Name)
		}
		return names
	}
	for names, want := range map[string][]string{
		"shot3": {"shot3"}, "2.sgy": {"shot1"}, "./b/3.sgy": {"shot3-2"}, "Shot1, a/3.sgy,a/1.sgy": {"shot1", "shot3"},
	} {
		survey, err := load(names)
		if err != nil {
			t.Fatal(err)
		}
		if got := namesOf(survey.LeftOut); !slices.Equal(got, want) || len(survey.Shots) != 3-len(want) || len(survey.Warnings) != len(want) {
			t.Errorf("%s: kept %v, left out %v, and warned %q", names, namesOf(survey.Shots), got, survey.Warnings)
		}
	}
	for names, want := range map[string]string{
		"shot2":               `"shot2": the shots are shot1 (a/1.sgy, a/2.sgy), shot3 (a/3.sgy), shot3-2 (b/3.sgy)`,
		"3.sgy":               "any of a/3.sgy, b/3.sgy",
		"shot1,shot3,shot3-2": "leaves no shot: keep one of shot1",
	} {
		if _, err := load(names); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", names, err, want)
		}
	}
}
