package policy

import "testing"

func TestOldCoarseLevelsLastUntilTheyHaveCostNewOnes(t *testing.T) {
	after := func(iterations int) (l Lag) {
		l.Record(iterations)
		return l
	}
	easy, hard := after(7), after(100)
	if new(Lag).Allows(1) || !easy.Allows(3.3) || easy.Allows(6) || !hard.Allows(1.5) || hard.Allows(3.3) {
		t.Error("the contrast is not weighed by the iterations that it multiplies")
	}

	kept := 0
	for ; kept < 100 && easy.Allows(2); kept++ {
		easy.Begin(true)
		easy.Record(7 + 3)
	}
	if kept != SpareIterations/3+1 {
		t.Errorf("kept %d times at 3 more iterations each", kept)
	}

	var warm Lag
	warm.RecordProbe(30)
	warm.Begin(false)
	if warm.Record(1); warm.MostIterations() < 30 {
		t.Errorf("a good guess has left the next probe %d iterations", warm.MostIterations())
	}

	for contrast, again := range map[float64]bool{1.01: false, 4: true} {
		l := after(7)
		l.Begin(l.Allows(contrast))
		l.Fail()
		if l.Record(7); l.Allows(contrast) || l.Allows(1.5) != again {
			t.Errorf("after a failure at a contrast of %g: %+v", contrast, l)
		}
	}
}
