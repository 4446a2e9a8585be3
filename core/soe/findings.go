package soe

import "github.com/fei-go/fei-go/core"

// Findings returns the known causes of the last solve's failure.
func (s *System) Findings() []core.Finding { return s.driver.Findings() }

// NullVector sets y to one of the findings' vectors with A y = 0. Its largest entry is 1.
func (s *System) NullVector(index int, y []float64) error { return s.driver.NullVector(index, y) }
