package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// A driver is a C program in drivers/.
type driver struct {
	name      string
	sources   []string // besides problem.c
	libraries []string
	mpi       bool
	petsc     bool
}

// machine builds and runs drivers, each in its own process.
type machine struct {
	options
	ctx             context.Context
	folder, scratch string
	built           map[*driver]string
	coreType, blas  string // the value for OPENBLAS_CORETYPE, and what it gave
}

func newMachine(ctx context.Context, o options) (m *machine, err error) {
	if o.build, err = filepath.Abs(o.build); err != nil {
		return nil, err
	}
	m = &machine{options: o, ctx: ctx, folder: filepath.Join(o.build, "bench"), built: map[*driver]string{}}
	if err := os.MkdirAll(m.folder, 0o777); err != nil {
		return nil, err
	}
	if err := m.chooseBLASKernels(); err != nil {
		return nil, err
	}
	m.scratch, err = os.MkdirTemp(m.folder, "problem-")
	return m, err
}

func (m *machine) close() { _ = os.RemoveAll(m.scratch) }

func (m *machine) compile(d *driver) (string, error) {
	if program, done := m.built[d]; done {
		return program, nil
	}
	program, library := filepath.Join(m.folder, d.name), filepath.Join(m.build, "lib")
	compiler, args := "cc", []string{"-O2", "-Wall", "-Iinclude", "-o", program, "-L" + library, "-Wl,-rpath," + library}
	if d.mpi {
		compiler, args = "mpicc", append(args, "-DWITH_MPI")
	}
	for _, source := range append([]string{"problem.c"}, d.sources...) {
		args = append(args, filepath.Join("bench", "drivers", source))
	}
	if d.petsc {
		flags, err := exec.CommandContext(m.ctx, "pkg-config", "--cflags", "--libs", "PETSc").Output()
		if err != nil {
			return "", fmt.Errorf("pkg-config does not find PETSc: %w", err)
		}
		args = append(args, strings.Fields(string(flags))...)
	}
	command := exec.CommandContext(m.ctx, compiler, append(args, d.libraries...)...)
	command.Stderr = os.Stderr
	if err := command.Run(); err != nil {
		return "", fmt.Errorf("cannot compile the driver %s: %w", d.name, err)
	}
	m.built[d] = program
	return program, nil
}

// environment drops every setting that would steer a solver, and adds the fair ones.
func environment(threads int, coreType string) []string {
	steers := regexp.MustCompile(`^(OPENBLAS_|GOTO_|OMP_|PETSC_OPTIONS|FEI_GO_PARAMETERS)`)
	env := append(slices.DeleteFunc(os.Environ(), steers.MatchString),
		"OPENBLAS_NUM_THREADS="+strconv.Itoa(threads),
		"OMP_THREAD_LIMIT=1", // CHOLMOD's OpenMP loops would fight OpenBLAS's threads
		"OMPI_MCA_btl=self,vader", "OMPI_MCA_pml=ob1", "OMPI_MCA_rmaps_base_oversubscribe=1",
		"OMPI_MCA_hwloc_base_binding_policy=none", "OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1")
	if coreType != "" {
		env = append(env, "OPENBLAS_CORETYPE="+coreType)
	}
	return env
}

// chooseBLASKernels gives the peers OpenBLAS's fastest kernels, as it may not know this processor.
func (m *machine) chooseBLASKernels() error {
	program, err := m.compile(&driver{name: "blas", sources: []string{"blas.c"}, libraries: []string{"-lopenblas"}})
	if err != nil {
		return err
	}
	fastest := 0.0
	for _, coreType := range []string{"", "SkylakeX", "Haswell"} {
		command := exec.CommandContext(m.ctx, program)
		command.Env = environment(m.cores, coreType)
		output, err := command.Output()
		kernels, rate := "", 0.0
		_, _ = fmt.Sscan(string(output), &kernels, &rate)
		if err == nil && rate > closeFactor*fastest {
			fastest, m.coreType = rate, coreType
			m.blas = fmt.Sprintf("OpenBLAS runs its %s kernels, at %.0f GFlop/s in dgemm", kernels, rate)
		}
	}
	if fastest == 0 {
		return fmt.Errorf("no kernels of OpenBLAS multiply correctly here")
	}
	return nil
}

// describe names the hardware, the peers' versions and the command.
func (m *machine) describe() string {
	cpu := "an unknown processor"
	info, _ := os.ReadFile("/proc/cpuinfo")
	if found := regexp.MustCompile(`cpu family\s*: (.*)\n(?s:.*?)model name\s*: (.*)`).FindSubmatch(info); found != nil {
		cpu = fmt.Sprintf("%s (family %s)", found[2], found[1])
	}
	versions, _ := exec.CommandContext(m.ctx, "dpkg-query", "-W", "-f", "${source:Package} ${source:Upstream-Version}, ",
		"libsuitesparse-dev", "libmumps-dev", "libmetis-dev", "libpetsc-real-dev", "libhypre-dev", "libtrilinos-ml-dev",
		"libsuperlu-dev", "libopenblas-dev").Output()
	packages := regexp.MustCompile(`[+.](dfsg|ds)\d*`).ReplaceAllString(strings.TrimSuffix(string(versions), ", "), "")
	return fmt.Sprintf("%d cores of %s. %s. Peers: %s.", m.cores, cpu, m.blas, cmp.Or(packages, "of unknown versions"))
}

// longestRun ends a driver that hangs.
const longestRun = 10 * time.Minute

// run adds one run to r, or sets its failure. limit caps the first solve, in seconds, unless it is 0.
func (m *machine) run(r *result, w *workload, phases []string, limit float64) error {
	if err := w.removeAnswers(); err != nil {
		return err
	}
	if r.inProcess != nil {
		run, err := r.inProcess(w, m.options)
		r.runs = append(r.runs, run)
		return cmp.Or(err, m.ctx.Err())
	}
	program, err := m.compile(r.driver)
	if err != nil {
		return err
	}
	ranks, threads := max(1, r.ranks), m.cores
	if ranks > 1 || r.serial {
		threads = 1
	}
	args := append([]string{program, w.folder, strconv.Itoa(w.cycles()), fmt.Sprint(limit), strings.Join(phases, ",")}, r.settings...)
	if r.driver.mpi {
		args = append([]string{"mpirun", "-np", strconv.Itoa(ranks)}, args...)
	}
	if err := prepareMemory(w, m.cold); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(m.ctx, longestRun)
	defer cancel()
	command := exec.CommandContext(ctx, args[0], args[1:]...)
	command.Env = environment(threads, m.coreType)
	if r.build != "" {
		command.Env = append(command.Env, "LD_LIBRARY_PATH="+filepath.Join(r.build, "lib"))
	}
	command.Cancel = func() error { return command.Process.Signal(syscall.SIGTERM) } // so that mpirun ends its ranks
	command.WaitDelay = 10 * time.Second
	output, err := command.CombinedOutput()
	r.record(string(output), err, limit)
	return m.ctx.Err()
}

// record takes in a driver's output and the way that it ended.
func (r *result) record(output string, exit error, limit float64) {
	samples := map[string][]float64{}
	for line := range strings.Lines(output) {
		measure, value := "", 0.0
		switch kind, rest, _ := strings.Cut(strings.TrimSpace(line), " "); kind {
		case "measure":
			if _, err := fmt.Sscan(rest, &measure, &value); err == nil {
				samples[measure] = append(samples[measure], value)
			}
		case "capped":
			r.failure = fmt.Sprintf("stopped after %.1f s of its first solve", limit)
		case "failure":
			r.failure = "failed: " + rest
		default:
			if r.failure == "" {
				fmt.Fprint(os.Stderr, line)
			}
		}
	}
	if exit != nil && r.failure == "" {
		r.failure = "failed: " + exit.Error()
	}
	run := measures{}
	for measure, values := range samples {
		run[measure] = median(values)
	}
	r.runs = append(r.runs, run)
}
