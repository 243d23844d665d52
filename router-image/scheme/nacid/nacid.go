// Package nacid is being written.
package nacid
