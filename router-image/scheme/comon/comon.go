// Package comon is being written.
package comon
