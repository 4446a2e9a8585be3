cmake_minimum_required(VERSION 3.16)
project(user C)

include(FetchContent)
FetchContent_Declare(fei_go GIT_REPOSITORY "${URL}" GIT_TAG main)
FetchContent_MakeAvailable(fei_go)

add_executable(shared cantilever.c)
target_link_libraries(shared fei_go::fei_go m)
