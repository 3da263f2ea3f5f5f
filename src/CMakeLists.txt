# A library for each folder. What it links is all that it may include.
function(mrock_library folder)
  mrock_sources(sources ${folder})
  list(FILTER sources EXCLUDE REGEX "/main\\.cc$")
  add_library(mrock_${folder} STATIC ${sources})
  add_library(mrock::${folder} ALIAS mrock_${folder})
  target_include_directories(mrock_${folder} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)
  target_link_libraries(mrock_${folder} ${ARGN})
  mrock_configure(mrock_${folder})
endfunction()

mrock_library(integrators)

find_package(fmt REQUIRED GLOBAL)
find_package(PkgConfig REQUIRED)
pkg_check_modules(muparser REQUIRED IMPORTED_TARGET muparser)

mrock_library(input PUBLIC mrock::integrators fmt::fmt PRIVATE PkgConfig::muparser)
