package doctor

import "testing"

func TestSysctlsAreReadWhole(t *testing.T) {
	const least = 301 // that the kernel accepts
	if n, ok := hostProc().sysctl("kernel.pid_max"); !ok || n < least {
		t.Errorf("kernel.pid_max reads as %d", n)
	}
}
