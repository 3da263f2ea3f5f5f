cmake_minimum_required(VERSION 3.24)
project(mrock VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Explicit multirate solver for diffusion on locally refined meshes")

option(MROCK_WITH_DEAL_II "Build the program, and whatever else needs deal.II" ON)
option(MROCK_TESTS "Build the tests" OFF)
option(MROCK_BENCHMARKS "Build the benchmarks" OFF)
option(MROCK_FUZZ "Build the fuzzers, with Clang" OFF)
option(MROCK_WERROR "Treat warnings as errors" OFF)
option(MROCK_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

# deal.II knows no build types but Release and Debug.
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)

include(cmake/targets.cmake)
add_subdirectory(src)
enable_testing()
add_subdirectory(tests)
