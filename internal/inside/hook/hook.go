// Package hook holds what package core, which cannot import package inside, shares with it.
package hook

import "os"

// Core is set by package core, to a value with the methods that package inside calls.
var Core any

// Getenv reads the environment for package core. The C library replaces it, since os.Getenv does not
// see what a C host has set after the library was loaded.
var Getenv = os.Getenv
