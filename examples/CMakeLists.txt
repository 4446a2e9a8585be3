add_executable(cantilever cantilever.c)
target_link_libraries(cantilever fei_go::fei_go m)

if(MPI_C_FOUND)
  add_executable(cantilever_mpi cantilever_mpi.c)
  target_link_libraries(cantilever_mpi fei_go::fei_go MPI::MPI_C m)
endif()

if(CMAKE_Fortran_COMPILER)
  add_library(fei_go_fortran STATIC "${PROJECT_SOURCE_DIR}/include/fei_go.f90")
  target_include_directories(fei_go_fortran INTERFACE "${CMAKE_CURRENT_BINARY_DIR}")
  target_link_libraries(fei_go_fortran PUBLIC fei_go::fei_go)

  add_executable(heat heat.f90)
  target_link_libraries(heat fei_go_fortran)
endif()
