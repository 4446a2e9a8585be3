fei_go_program(pattern_conformance pattern_conformance.c)
fei_go_test(pattern_conformance pattern_conformance "${fei_go_shared_dir}/conformance-patterns")
