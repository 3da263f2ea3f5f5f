cmake_minimum_required(VERSION 3.24)
project(hanging_nodes C CXX)

find_package(mrock REQUIRED COMPONENTS dealii)

add_executable(hanging_nodes main.cc)
target_link_libraries(hanging_nodes PRIVATE mrock::dealii)
