// Package tests holds the tests that span packages.
package tests
