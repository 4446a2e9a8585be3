if(MPI_CXX_FOUND AND CMAKE_Fortran_COMPILER)
  fei_go_test(docs "${CMAKE_CURRENT_SOURCE_DIR}/docs/compile.sh"
    "${fei_go_lib_dir}" "${MPI_C_COMPILER}" "${MPI_CXX_COMPILER}" "${MPIEXEC_EXECUTABLE}")
  set_tests_properties(docs PROPERTIES RESOURCE_LOCK mpi PROCESSORS 2)
endif()

add_executable(tutorial_statics docs/statics.c)
target_link_libraries(tutorial_statics m)
fei_go_test(tutorial "${CMAKE_CURRENT_SOURCE_DIR}/docs/tutorial.sh" $<TARGET_FILE:truss> $<TARGET_FILE:tutorial_statics>)
