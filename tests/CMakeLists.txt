find_package(GTest REQUIRED)
include(GoogleTest)

function(mrock_test_program name)
  mrock_sources(sources ${ARGN})
  add_executable(${name} ${sources})
  mrock_configure(${name})
  target_compile_options(${name} PRIVATE -O1) # tests compile for longer than they run
  target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(${name} PRIVATE MROCK_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_precompile_headers(${name} PRIVATE <gmock/gmock.h>)
  target_link_libraries(${name} PRIVATE GTest::gmock)
endfunction()

mrock_test_program(core_tests integrators kernels input mesh output)
target_link_libraries(core_tests PRIVATE mrock::input GTest::gtest_main)
gtest_discover_tests(core_tests DISCOVERY_MODE PRE_TEST)
