cmake_minimum_required(VERSION 3.24)
project(split_system LANGUAGES CXX)

# An installed mrock, or else its sources.
find_package(mrock QUIET)
if(NOT mrock_FOUND)
  include(FetchContent)
  FetchContent_Declare(mrock GIT_REPOSITORY ${MROCK_REPOSITORY} GIT_TAG main)
  FetchContent_MakeAvailable(mrock)
endif()

add_executable(split_system main.cc)
target_link_libraries(split_system PRIVATE mrock::integrators)
