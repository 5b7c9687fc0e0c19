package layers_test

import (
	"testing"

	"github.com/terrafwi/terrafwi/internal/layers"
)

func TestSectionTest_Passed(t *testing.T) {
	for test, want := range map[layers.SectionTest]bool{
		{OfLayers: 0.27, OfSection: 0.23, Withheld: true}:      true,
		{OfLayers: 0.27, OfSection: 0.26, Withheld: true}:      false,
		{OfLayers: 0.27, OfSection: 0.23}:                      false,
		{OfLayers: 0.27, OfSection: 0.1}:                       true,
		{OfLayers: 0.0002, OfSection: 0.00015, Withheld: true}: false, // both are within the computation's error
	} {
		if got := test.Passed(); got != want {
			t.Errorf("%+v: got %t", test, got)
		}
	}
}
