package tests

import (
	"os"
	"testing"
)

func TestMain(m *testing.M) {
	check(os.Unsetenv("FEI_GO_PARAMETERS"))
	m.Run()
}
