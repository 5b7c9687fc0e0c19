package epsg

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"
)

func TestCode_agreesWithGDAL(t *testing.T) {
	// UTM, two national grids, State Plane in each kind of foot, degrees, geocentric metres, a height, a grid with a height, and one in links.
	for _, code := range []Code{32612, 27700, 2056, 2263, 2229, 2222, 6616, 4326, 4978, 5703, 7405, 3140} {
		text, err := exec.Command("gdalsrsinfo", "-o", "proj4", fmt.Sprint("EPSG:", code)).Output()
		if err != nil {
			t.Fatalf("this needs Debian's gdal-bin: %v", err)
		}
		has := func(part string) bool { return strings.Contains(string(text), part) }
		feet := has("+units=ft") || has("+units=us-ft")
		usable := (feet || has("+units=m")) && !has("geocent") && !has("+vunits")
		if code.InFeet() != feet || (code.Check() == nil) != usable {
			t.Errorf("EPSG:%d is %s, but InFeet is %t and Check gives %v", code, text, code.InFeet(), code.Check())
		}
	}
}
