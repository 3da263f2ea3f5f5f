# deal.II as an ordinary imported target. Its own macro would put its -O2 after our -O3, and its
# warning flags on our code. This also makes mrock::dealii, which is that and the integrators.
function(mrock_find_deal_ii)
  if(TARGET mrock::dealii)
    return()
  endif()
  find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
  if(NOT (DEAL_II_WITH_MPI AND DEAL_II_WITH_TRILINOS))
    message(FATAL_ERROR "mrock needs a deal.II that was built with MPI and Trilinos")
  endif()
  include(${DEAL_II_TARGET_CONFIG})
  if(CMAKE_BUILD_TYPE STREQUAL "Debug" AND "DEBUG" IN_LIST DEAL_II_BUILD_TYPES)
    set(build DEBUG)
  else()
    set(build RELEASE)
  endif()
  add_library(mrock_deal_ii INTERFACE IMPORTED GLOBAL)
  target_include_directories(mrock_deal_ii INTERFACE ${DEAL_II_INCLUDE_DIRS})
  target_compile_definitions(mrock_deal_ii INTERFACE ${DEAL_II_USER_DEFINITIONS}
                             ${DEAL_II_USER_DEFINITIONS_${build}} OMPI_SKIP_MPICXX)
  target_link_libraries(mrock_deal_ii INTERFACE ${DEAL_II_TARGET_${build}})

  # The default linker takes a quarter of a minute over deal.II's libraries.
  include(CheckLinkerFlag)
  check_linker_flag(CXX -fuse-ld=lld MROCK_HAS_LLD)
  target_link_options(mrock_deal_ii INTERFACE $<$<BOOL:${MROCK_HAS_LLD}>:-fuse-ld=lld>)

  add_library(mrock::dealii INTERFACE IMPORTED GLOBAL)
  target_link_libraries(mrock::dealii INTERFACE mrock::integrators mrock_deal_ii)
endfunction()
