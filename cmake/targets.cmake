# Gives a target the project's language level, warnings and sanitizers.
function(mrock_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wno-missing-field-initializers
                         -fno-math-errno $<$<BOOL:${MROCK_WERROR}>:-Werror>)
  # GCC 12 sees overlapping copies in every "a" + std::string.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
  if(MROCK_SANITIZE)
    target_compile_options(${target} PRIVATE -O1 -g1 -D_GLIBCXX_ASSERTIONS -DMROCK_ASSERTIONS
                           -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_link_options(${target} PUBLIC -fsanitize=address,undefined)
  endif()
endfunction()

# The sources under the given folders of the current directory.
function(mrock_sources variable)
  list(TRANSFORM ARGN APPEND "/*.cc")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# deal.II as an ordinary imported target. Its own macro would put its -O2 after our -O3, and its
# warning flags on our code.
function(mrock_find_deal_ii)
  find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
  if(NOT (DEAL_II_WITH_MPI AND DEAL_II_WITH_TRILINOS AND DEAL_II_WITH_METIS))
    message(FATAL_ERROR "mrock needs a deal.II that was built with MPI, Trilinos and METIS")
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
endfunction()
