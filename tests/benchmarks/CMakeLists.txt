find_library(CVODE_LIBRARY sundials_cvode REQUIRED)

mrock_sources(sources .)
add_executable(mrock_bench EXCLUDE_FROM_ALL ${sources})
mrock_configure(mrock_bench)
target_include_directories(mrock_bench SYSTEM PRIVATE ${CHOLMOD_INCLUDE_DIR})
target_link_libraries(mrock_bench PRIVATE mrock_reference mrock_deal_ii ${CHOLMOD_LIBRARY}
                      ${CVODE_LIBRARY})

# The headers of deal.II bring macros with the names of the MPI functions that this file defines.
set_source_files_properties(traffic.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
