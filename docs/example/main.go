// Command mylab is ndnlab with one more scheme and one more policy.
package main

import "ndnlab/orchestrator/cli"

func main() { cli.Main() }
