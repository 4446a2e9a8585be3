# The program loads the library itself, so it is not linked with it.
find_package(Threads REQUIRED)
add_executable(entry entry.c)
target_include_directories(entry PRIVATE "${PROJECT_SOURCE_DIR}/include")
target_link_libraries(entry Threads::Threads ${CMAKE_DL_LIBS} m)
fei_go_test(entry entry "$<TARGET_FILE:fei_go::fei_go>")
