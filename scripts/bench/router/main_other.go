//go:build !linux

package main

import "log"

func main() { log.Fatal("the router benchmark needs Linux") }
