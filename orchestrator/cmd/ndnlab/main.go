// Command ndnlab compares in-network caching schemes for Named Data Networking.
package main

import "ndnlab/orchestrator/cli"

func main() { cli.Main() }
