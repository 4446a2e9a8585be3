# The companion needs MUMPS 5.3 or later, for distributed right-hand sides, built on the MPI found.
find_path(FEI_GO_MUMPS_INCLUDE_DIR dmumps_c.h PATH_SUFFIXES MUMPS mumps DOC "Where dmumps_c.h is")
find_library(FEI_GO_MUMPS_LIBRARY dmumps DOC "MUMPS's double-precision library")

set(version 0)
if(FEI_GO_MUMPS_INCLUDE_DIR AND FEI_GO_MUMPS_LIBRARY)
  file(STRINGS "${FEI_GO_MUMPS_INCLUDE_DIR}/dmumps_c.h" version REGEX "^#define MUMPS_VERSION ")
  string(REGEX MATCH "[0-9][0-9.]*" version "${version}")
endif()
if(NOT MPI_C_FOUND OR version VERSION_LESS 5.3)
  fei_go_missing("`solver mumps`" "libmumps-dev, 5.3 or later")
  return()
endif()

add_library(fei_go_mumps MODULE companion.c)
target_include_directories(fei_go_mumps PRIVATE "${PROJECT_SOURCE_DIR}/include" "${FEI_GO_MUMPS_INCLUDE_DIR}")
target_link_libraries(fei_go_mumps PRIVATE "${FEI_GO_MUMPS_LIBRARY}" MPI::MPI_C ${CMAKE_DL_LIBS})
set_target_properties(fei_go_mumps PROPERTIES
  C_STANDARD 99 C_VISIBILITY_PRESET hidden LIBRARY_OUTPUT_DIRECTORY "${fei_go_lib_dir}" INSTALL_RPATH_USE_LINK_PATH ON)
if(FEI_GO_INSTALL)
  install(TARGETS fei_go_mumps LIBRARY DESTINATION "${CMAKE_INSTALL_LIBDIR}")
endif()
