fei_go_test(go "${FEI_GO_GO}" test ./...)
set_tests_properties(go PROPERTIES WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" PROCESSORS 2 TIMEOUT 1200)
