// Package comontest tests CoMon on its paper's workload, which is too large for simtest.
package comontest
