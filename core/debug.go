package core

import (
	"fmt"
	"sync/atomic"

	"github.com/fei-go/fei-go/internal/sys/comm"
)

// debugSolves numbers the solutions written for debugOutput, so that two systems do not share a file.
var debugSolves atomic.Int64

// writeDebugFiles writes each solution to the folder that debugOutput names and, if outputLevel is above 1,
// its system too. Rank 0's parameters decide. A failure is only a warning. Collective.
func (s *System) writeDebugFiles(cases []*loadCase) {
	decides := s.comm.Rank() == 0 && s.settings.DebugFolder != ""
	if !comm.Any(s.comm, decides) {
		return
	}
	s.mu.releaseConditions()
	withSystem := comm.Any(s.comm, decides && s.settings.OutputLevel > 1)
	for _, c := range cases {
		var name string
		if decides {
			name = fmt.Sprintf("%s/solve_%d", s.settings.DebugFolder, debugSolves.Add(1))
		}
		err := s.writeVector(name+"_x.mtx", c.x)
		if err == nil && withSystem {
			err = s.write(name, c)
		}
		if err != nil {
			s.settings.Warn(fmt.Sprint("debugOutput: ", err))
			return
		}
	}
}
