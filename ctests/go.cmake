# .ci/run vets the code and builds the generators, so only the packages that have tests are compiled here.
set(with_tests "{{if or .TestGoFiles .XTestGoFiles}}{{.ImportPath}}{{end}}")
set(go_test bash -c "\"$0\" test -vet=off \"$@\" $(\"$0\" list -f '${with_tests}' ./...)" "${FEI_GO_GO}")

fei_go_test(go ${go_test})
fei_go_test(go_short ${go_test} -short)
set_tests_properties(go go_short PROPERTIES WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" PROCESSORS 2 TIMEOUT 1200)
fei_go_repeat(go)
set_tests_properties(go_short PROPERTIES LABELS sample)
