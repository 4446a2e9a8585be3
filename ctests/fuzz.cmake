# The arrays of a call, of any type, share one buffer.
fei_go_program(fuzz fuzz.c)
target_compile_options(fuzz PRIVATE -fno-strict-aliasing)
fei_go_test(fuzz fuzz)
