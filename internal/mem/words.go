package mem

import "fmt"

// InWords gives a number of bytes to three digits, with its unit.
func InWords(n int64) string {
	size, units := float64(n), []string{"bytes", "kB", "MB", "GB", "TB", "PB", "EB"}
	for ; size >= 999.5; size /= 1000 {
		units = units[1:]
	}
	return fmt.Sprintf("%.3g %s", size, units[0])
}
