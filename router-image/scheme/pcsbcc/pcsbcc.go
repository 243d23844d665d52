// Package pcsbcc is being written.
package pcsbcc
