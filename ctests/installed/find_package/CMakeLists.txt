cmake_minimum_required(VERSION 3.16)
project(user C)

find_package(fei_go 99 QUIET)
if(fei_go_FOUND)
  message(FATAL_ERROR "version ${fei_go_VERSION} passed for 99")
endif()
find_package(fei_go 0.1 REQUIRED) # as a project written for the first release asks
find_package(fei_go ${WANTED} EXACT REQUIRED)

add_executable(shared cantilever.c)
target_link_libraries(shared fei_go::fei_go m)

if(TARGET fei_go::fei_go_static)
  add_executable(static cantilever.c)
  target_link_libraries(static fei_go::fei_go_static)
endif()
