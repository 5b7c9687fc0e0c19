package launcher

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// mpirun prepares command to run on peers, the first of which is this pod. No peers means this pod alone.
func mpirun(l *link, peers []string, ranksPerPod int, command []string) (*exec.Cmd, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	hosts, device := []string{"localhost"}, "lo"
	if len(peers) > 0 {
		hosts = append(hosts, peers[1:]...)
		if device, err = deviceWith(peers[0]); err != nil {
			return nil, err
		}
	}
	settings := map[string]string{
		"plm_rsh_agent":                   fmt.Sprintf("%s connect -keys %s -port %d", self, l.keys, l.port),
		"plm_rsh_no_tree_spawn":           "true",
		"plm_rsh_num_concurrent":          strconv.Itoa(len(hosts)), // attached daemons count as launches that never end
		"orte_leave_session_attached":     "true",                   // the daemon stays a child of the worker
		"regx":                            "naive",                  // the default overruns a buffer on some host names
		"hwloc_base_binding_policy":       "none",                   // or every pod on a node takes core 0
		"mpi_yield_when_idle":             "true",                   // pods may share cores
		"pml":                             "ob1",
		"btl":                             "self,vader,tcp",
		"btl_vader_single_copy_mechanism": "none", // the alternative needs ptrace
		"btl_tcp_if_include":              device, // a second, unconnected device would hang the run
		"oob_tcp_if_include":              device,
	}
	slots := ":" + strconv.Itoa(ranksPerPod)
	cmd := exec.Command("mpirun", append([]string{
		"--noprefix", "--map-by", "slot", "-n", strconv.Itoa(len(hosts) * ranksPerPod),
		"--host", strings.Join(hosts, slots+",") + slots,
	}, command...)...)
	for name, value := range settings {
		cmd.Env = append(cmd.Env, "OMPI_MCA_"+name+"="+value)
	}
	cmd.Env = append(cmd.Env, os.Environ()...) // later entries win, so an image can tune Open MPI
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.WaitDelay = time.Second
	return cmd, nil
}

// deviceWith names the network device that has an address.
func deviceWith(address string) (string, error) {
	devices, err := net.Interfaces()
	if err != nil {
		return "", err
	}
	for _, device := range devices {
		addresses, err := device.Addrs()
		if err != nil {
			return "", err
		}
		for _, a := range addresses {
			if network, ok := a.(*net.IPNet); ok && network.IP.Equal(net.ParseIP(address)) {
				return device.Name, nil
			}
		}
	}
	return "", fmt.Errorf("no network device has this pod's address, %s", address)
}
