# `cpack` makes a .deb and a .tar.gz. Neither needs Go where it is installed.
set(CPACK_GENERATOR DEB TGZ)
set(CPACK_PACKAGE_NAME fei-go)
set(CPACK_PACKAGE_VENDOR "The fei-go authors")
set(CPACK_PACKAGE_CONTACT "The fei-go authors")
set(CPACK_PACKAGE_DESCRIPTION
  "The library, its C, C++ and Fortran interfaces, and the fei-go command.")
set(CPACK_PACKAGE_FILE_NAME "fei-go-${PROJECT_VERSION}-linux-${CMAKE_SYSTEM_PROCESSOR}")
set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE")

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DEPENDS libc6)
execute_process(COMMAND getconf GNU_LIBC_VERSION OUTPUT_VARIABLE libc ERROR_QUIET)
if(libc MATCHES "[0-9]+\\.[0-9]+")
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libc6 (>= ${CMAKE_MATCH_0})")
endif()
# The companion is loaded only on request, so MUMPS is no dependency.
if(TARGET fei_go_mumps)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS libmumps-dev)
endif()
file(WRITE "${PROJECT_BINARY_DIR}/package/triggers" "activate-noawait ldconfig\n")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA "${PROJECT_BINARY_DIR}/package/triggers")

include(CPack)
