package campaign

import (
	"math/rand/v2"
	"strings"
	"testing"

	"k8s.io/apimachinery/pkg/util/validation"
)

func TestAnyLabelGivesARunAValidName(t *testing.T) {
	random, pieces := rand.New(rand.NewPCG(4, 0)), []string{"a", "Z", "0.5", "-", ".", "/", " ", "線", "é", strings.Repeat("x", 25)}
	for range 2000 {
		label := ""
		for range random.IntN(8) {
			label += pieces[random.IntN(len(pieces))]
		}
		name := runName("site"+strings.Repeat("s", random.IntN(45)), label)
		if len(name) > 63 || validation.IsDNS1123Subdomain(name) != nil || validation.IsValidLabelValue(name) != nil {
			t.Errorf("%q gives %q", label, name)
		}
	}
	if runName("c", "線1") == runName("c", "点1") {
		t.Error("labels in another script collide")
	}
	if composed, decomposed := runName("c", "l\u00ednea"), runName("c", "li\u0301nea"); composed != decomposed {
		t.Errorf("one label gives %s and %s", composed, decomposed)
	}
}
