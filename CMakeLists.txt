cmake_minimum_required(VERSION 3.16)

include(cmake/Version.cmake)
project(fei_go VERSION ${fei_go_header_version} LANGUAGES C
  DESCRIPTION "Sparse linear solvers behind FEI's LinearSystemCore")

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
option(FEI_GO_TESTS "Build the tests" ${top_level})
option(FEI_GO_EXAMPLES "Build the examples" ${top_level})
option(FEI_GO_INSTALL "Add the install rules" ON)
option(FEI_GO_STATIC "Build libfei_go.a too" ON)
option(FEI_GO_MUMPS "Build the MUMPS companion library, if MPI and MUMPS are found" ON)
option(FEI_GO_STRICT "Make warnings errors, and fail if a test's prerequisite is missing" OFF)

if(top_level AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
endif()
if(top_level)
  add_compile_options(-Wall -Wextra $<$<BOOL:${FEI_GO_STRICT}>:-Werror>)
endif()

# Debian's multiarch directory is for packages; a plain install goes to PREFIX/lib.
if(top_level)
  set(CMAKE_INSTALL_LIBDIR lib CACHE STRING "Where libraries go, under the prefix")
endif()
include(GNUInstallDirs)

include(cmake/Optional.cmake)
include(cmake/GoBuild.cmake)

if(FEI_GO_INSTALL)
  include(cmake/Install.cmake)
endif()
if(FEI_GO_INSTALL AND top_level)
  include(cmake/Package.cmake)
endif()
if(FEI_GO_EXAMPLES OR FEI_GO_TESTS)
  add_subdirectory(examples)
endif()
if(FEI_GO_TESTS)
  enable_testing()
  add_subdirectory(ctests)
endif()
