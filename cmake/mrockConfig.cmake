# find_package(mrock) gives mrock::integrators. With COMPONENTS dealii, or after deal.II has been
# found, it gives mrock::dealii too.
include(${CMAKE_CURRENT_LIST_DIR}/mrockTargets.cmake)
if("dealii" IN_LIST mrock_FIND_COMPONENTS OR (deal.II_FOUND AND DEAL_II_WITH_TRILINOS))
  include(${CMAKE_CURRENT_LIST_DIR}/deal_ii.cmake)
  mrock_find_deal_ii()
  set(mrock_dealii_FOUND TRUE)
endif()
