package table

import (
	"slices"
	"strings"
	"testing"
	"time"
)

func TestReadTimed(t *testing.T) {
	want := time.Date(2024, 4, 9, 10, 0, 1, 250e6, time.UTC)
	for _, text := range []string{
		"shot,time\n1,2024-04-09T10:00:01.250Z\n",
		"shot;date;time\n1;09.04.2024;10:00:01,25\n",
		"shot date time\n1 2024/04/09 10:00:01.25\n",
		"shot,time,x\n1,2024-04-09 12:00:01.250+02:00,5\n",
		"shot\ttime\n1\t4/9/2024 10:00:01.25 AM\n",
		"shot,time\n1,2024-100 10:00:01.25\n",
		"shot,time\n1,1712656801.25\n",
		"2024-04-09 10:00:01.25\n",
		"Year,Month,Day,Hour,Minute,Second,x\n2024,4,9,10,0,1.25,1234.567\n",
		"yy;jday;hh;min;sec;ms\n24;100;10;0;1;250\n",
		"YYYY MM DD HH MM SS\n2024 04 09 10 00 01.25\n",
		"2024 4 9 10 0 1.25\n",
		"time,x,date\n10:00:01.25,1234.567,9 Apr 2024\n",
		"date,time\n20240409,100001.25\n",
		"shot,time\n1,20240409T100001.25Z\n",
		"date,time\n45391,0.416681134259259\n",
		"shot,time\n1,45391.4166811343\nTotal,\n",
	} {
		if _, times, err := ReadTimed("f", []byte(text)); err != nil || len(times) != 1 || !slices.ContainsFunc(times[0], want.Equal) {
			t.Errorf("%q: got %v, %v", text, times, err)
		}
	}
	if _, _, err := ReadTimed("f", []byte("shot,time\n1,2024-04-09 10:00:01\n2,\n")); err == nil || !strings.Contains(err.Error(), "f, line 3: there is no date and time") {
		t.Errorf("got %v", err)
	}
}

func FuzzReadTimed(f *testing.F) {
	f.Add([]byte("shot;date;time\n1;09.04.2024;10:00:01,25\n"))
	f.Add([]byte("1,\"Apr 9, 2024 10:00:01 pm +0200\",5\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if table, times, err := ReadTimed("f", data); err == nil && (len(times) != len(table.Rows) || len(times[0]) == 0) {
			t.Errorf("%d rows have the times %v", len(table.Rows), times)
		}
	})
}
