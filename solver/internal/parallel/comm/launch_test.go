package comm

import (
	"os"
	"testing"
)

func TestAvoidNetworks_onlyOnOneHostAndWhereNoneIsChosen(t *testing.T) {
	for _, c := range []struct{ onHost, pml, btl, mtl, want string }{
		{onHost: "4", want: "ob1 self,vader"},
		{onHost: "2", want: " "},
		{onHost: "4", pml: "ucx", want: "ucx "},
		{onHost: "4", btl: "self,tcp", want: " self,tcp"},
		{onHost: "4", mtl: "psm2", want: " "},
	} {
		t.Setenv("OMPI_COMM_WORLD_SIZE", "4")
		t.Setenv("OMPI_COMM_WORLD_LOCAL_SIZE", c.onHost)
		t.Setenv("OMPI_MCA_pml", c.pml)
		t.Setenv("OMPI_MCA_btl", c.btl)
		t.Setenv("OMPI_MCA_mtl", c.mtl)
		err := avoidNetworks()
		if got := os.Getenv("OMPI_MCA_pml") + " " + os.Getenv("OMPI_MCA_btl"); err != nil || got != c.want {
			t.Errorf("%+v gives %q, %v", c, got, err)
		}
	}
}

func TestReadSocketsOften_onlyOnSeveralHostsAndWhereNoIntervalIsChosen(t *testing.T) {
	for _, c := range []struct{ onHost, given, want string }{{"2", "", "10"}, {"2", "500", "500"}, {"4", "", ""}} {
		t.Setenv("OMPI_COMM_WORLD_SIZE", "4")
		t.Setenv("OMPI_COMM_WORLD_LOCAL_SIZE", c.onHost)
		t.Setenv("OMPI_MCA_mpi_event_tick_rate", c.given)
		err := readSocketsOften()
		if got := os.Getenv("OMPI_MCA_mpi_event_tick_rate"); err != nil || got != c.want {
			t.Errorf("%+v gives %q, %v", c, got, err)
		}
	}
}
