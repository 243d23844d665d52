// Package ccndn is being written.
package ccndn
