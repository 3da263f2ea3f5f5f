if(MROCK_FUZZ)
  add_subdirectory(fuzz)
endif()

if(MROCK_WITH_DEAL_II AND (MROCK_TESTS OR MROCK_BENCHMARKS))
  add_library(mrock_reference STATIC support/assembled_operator.cc support/own_operator.cc)
  mrock_configure(mrock_reference)
  target_compile_options(mrock_reference PRIVATE -O1)
  target_include_directories(mrock_reference PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(mrock_reference PUBLIC mrock::input mrock::simulation PRIVATE mrock_deal_ii)
  add_dependencies(mrock_reference mrock_dealii)
endif()

if(MROCK_WITH_DEAL_II AND MROCK_BENCHMARKS)
  add_subdirectory(benchmarks)
endif()

if(NOT MROCK_TESTS)
  return()
endif()
find_package(GTest REQUIRED)
include(GoogleTest)

function(mrock_test_program name)
  mrock_sources(sources ${ARGN})
  add_executable(${name} ${sources})
  mrock_configure(${name})
  target_compile_options(${name} PRIVATE -O0) # tests compile for longer than they run
  target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(${name} PRIVATE MROCK_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_precompile_headers(${name} PRIVATE <gmock/gmock.h> <filesystem> <random>)
  target_link_libraries(${name} PRIVATE GTest::gmock GTest::gtest_main PkgConfig::highway)
endfunction()

mrock_test_program(core_tests algebra base integrators kernels formulas input mesh output)
target_link_libraries(core_tests PRIVATE mrock::algebra mrock::input mrock::meshing mrock::output
                      PkgConfig::muparser)
gtest_discover_tests(core_tests DISCOVERY_MODE PRE_TEST)

if(NOT MROCK_WITH_DEAL_II)
  return()
endif()

# Only for the linters; tests/system builds it from an installation.
add_executable(hanging_nodes EXCLUDE_FROM_ALL ../examples/hanging_nodes/main.cc)
mrock_configure(hanging_nodes)
target_link_libraries(hanging_nodes PRIVATE mrock::dealii)

# Loading deal.II takes most of a second, so these share a few processes.
mrock_test_program(solver_tests physics simulation app regression)
target_sources(solver_tests PRIVATE support/run.cc)
target_link_libraries(solver_tests PRIVATE mrock::app mrock_reference)
foreach(shard RANGE 3)
  add_test(NAME solver_tests.${shard} COMMAND solver_tests)
  set_tests_properties(solver_tests.${shard} PROPERTIES COST 10 ENVIRONMENT
                       "GTEST_TOTAL_SHARDS=4;GTEST_SHARD_INDEX=${shard}")
endforeach()

function(mrock_test_on_ranks name ranks filter)
  add_test(NAME ${name} COMMAND mpirun --allow-run-as-root --oversubscribe --mca plm_rsh_agent false
           -n ${ranks} $<TARGET_FILE:solver_tests> --gtest_filter=${filter})
  set_tests_properties(${name} PROPERTIES PROCESSORS 2)
endfunction()
mrock_test_on_ranks(rebuild_on_two_ranks 2 Of/Rebuild.*:Drawn/CrossCheck.*)
mrock_test_on_ranks(distribution_on_five_ranks 5 Distribution.*)

set(folders postprocess system)
if(MROCK_PYTHON_MODULE)
  list(APPEND folders python)
endif()
foreach(folder ${folders})
  add_test(NAME ${folder} COMMAND ${MROCK_PYTHON} -m pytest -q -p no:cacheprovider
           ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
  set_tests_properties(${folder} PROPERTIES COST 20 ENVIRONMENT
                       "MROCK=$<TARGET_FILE:mrock>;PYTHONPATH=${PROJECT_SOURCE_DIR}/postprocess")
endforeach()
