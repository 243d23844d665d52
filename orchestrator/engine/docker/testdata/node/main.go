// Node is the router that the tests put in containers.
package main

import (
	"fmt"
	"os"

	"ndnlab/router-image/daemon"
)

func main() {
	fmt.Fprintln(os.Stderr, "test router is up")
	if err := daemon.Run(os.Stdin, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}
