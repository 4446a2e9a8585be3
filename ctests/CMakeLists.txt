# A file in this directory is a test, with no edit here:
#
#   NAME.c, NAME.cpp, NAME.f90   a program linked with the library; it exits with 0, or 77 to skip
#   NAME_mpi.c, NAME_mpi.cpp     the same with MPI, run on 1 to 4 ranks
#   NAME.cmake                   anything else; it replaces the rules above for a program NAME
#
# Subdirectories hold what tests share. Programs can include "support/check.h".
#
# scripts/test leaves out the tests labelled `repeat`. With --all it runs them, and leaves out those
# labelled `sample`, whose cases are a part of a repeat's.

set(CMAKE_C_STANDARD 99)
set(CMAKE_CXX_STANDARD 11)
set(fei_go_shared_dir "${PROJECT_SOURCE_DIR}/../shared")

# Open MPI settings, which other MPIs ignore: shared memory only, more ranks than cores, and root.
set(fei_go_mpi_environment
  OMPI_MCA_btl=self,vader OMPI_MCA_pml=ob1 OMPI_MCA_rmaps_base_oversubscribe=1
  OMPI_MCA_hwloc_base_binding_policy=none OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1)

# fei_go_program(NAME SOURCE...) builds a test program.
function(fei_go_program name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} fei_go::fei_go m pthread)
endfunction()

# fei_go_test(NAME COMMAND...) runs a command as a test.
function(fei_go_test name)
  add_test(NAME ${name} COMMAND ${ARGN})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 600 ENVIRONMENT "${fei_go_mpi_environment}")
endfunction()

# fei_go_repeat(TEST...) marks tests that run another's cases again, on more ranks, other models or larger sizes.
function(fei_go_repeat)
  set_property(TEST ${ARGN} APPEND PROPERTY LABELS repeat)
endfunction()

# Comes before a command that runs on MPI, to keep a crash of Open MPI's own from failing the test.
if(MPI_C_FOUND)
  add_library(finalize_guard MODULE finalize/guard.c)
  target_link_libraries(finalize_guard ${CMAKE_DL_LIBS})
  set(fei_go_rerun "${CMAKE_CURRENT_SOURCE_DIR}/finalize/rerun.sh" $<TARGET_FILE:finalize_guard>)
endif()

# fei_go_mpi_test(NAME RANKS PROGRAM ARGUMENT...) runs a program under mpiexec. Such tests take
# turns, since two starts of Open MPI at once can collide over its session directory.
function(fei_go_mpi_test name ranks program)
  fei_go_test(${name}_${ranks} ${fei_go_rerun} "${MPIEXEC_EXECUTABLE}" ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:${program}> ${ARGN})
  set_tests_properties(${name}_${ranks} PROPERTIES RESOURCE_LOCK mpi PROCESSORS ${ranks} LABELS mpi TIMEOUT 300)
endfunction()

function(add_program_test source)
  get_filename_component(name "${source}" NAME_WE)
  if(EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${name}.cmake"
      OR (source MATCHES "\\.cpp$" AND NOT CMAKE_CXX_COMPILER)
      OR (source MATCHES "\\.f90$" AND NOT CMAKE_Fortran_COMPILER)
      OR (name MATCHES "_mpi$" AND NOT MPI_C_FOUND))
    return()
  endif()
  fei_go_program(${name} "${source}")
  if(source MATCHES "\\.f90$")
    target_link_libraries(${name} fei_go_fortran)
  endif()
  if(name MATCHES "_mpi$")
    if(source MATCHES "\\.cpp$")
      target_link_libraries(${name} MPI::MPI_CXX)
    else()
      target_link_libraries(${name} MPI::MPI_C)
    endif()
    foreach(ranks 1 2 3 4)
      fei_go_mpi_test(${name} ${ranks} ${name})
    endforeach()
    fei_go_repeat(${name}_4)
  else()
    fei_go_test(${name} ${name})
  endif()
endfunction()

file(GLOB programs CONFIGURE_DEPENDS *.c *.cpp *.f90)
foreach(source IN LISTS programs)
  add_program_test("${source}")
endforeach()

file(GLOB scripts CONFIGURE_DEPENDS *.cmake)
foreach(script IN LISTS scripts)
  include("${script}")
endforeach()
