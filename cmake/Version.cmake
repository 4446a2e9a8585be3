# Sets fei_go_header_version from include/fei_go.h, the one place that states it.
set(version_header "${CMAKE_CURRENT_LIST_DIR}/../include/fei_go.h")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${version_header}")
file(STRINGS "${version_header}" version_lines REGEX "^#define FEI_GO_VERSION_(MAJOR|MINOR|PATCH) ")
string(REGEX MATCHALL "[0-9]+" version_numbers "${version_lines}")
list(JOIN version_numbers "." fei_go_header_version)
