# Gives a target the project's language level, warnings and sanitizers.
function(mrock_configure target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wno-missing-field-initializers
                         -fno-math-errno $<$<BOOL:${MROCK_WERROR}>:-Werror>)
  # GCC 12 sees overlapping copies in every "a" + std::string.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
  if(CMAKE_UNITY_BUILD) # each source then looks like a header with an unnamed namespace
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  endif()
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
