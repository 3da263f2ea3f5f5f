# A library for each folder. What it links is all that it may include.
function(mrock_library folder)
  mrock_sources(sources ${folder})
  list(FILTER sources EXCLUDE REGEX "/main\\.cc$")
  add_library(mrock_${folder} STATIC ${sources})
  add_library(mrock::${folder} ALIAS mrock_${folder})
  target_include_directories(mrock_${folder} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)
  target_link_libraries(mrock_${folder} ${ARGN})
  mrock_configure(mrock_${folder})
  # Each goes into a module too: that of deal.II, or that of Python.
  set_target_properties(mrock_${folder} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(mrock_${folder} PRIVATE -fno-semantic-interposition)
endfunction()

mrock_library(integrators)
if(MROCK_INTEGRATORS_ONLY)
  if(deal.II_FOUND AND DEAL_II_WITH_TRILINOS) # by the project that includes this one
    mrock_find_deal_ii()
  endif()
  return()
endif()

add_executable(stability_functions tools/stability_functions.cc)
mrock_configure(stability_functions)
target_link_libraries(stability_functions PRIVATE mrock::integrators)
set_target_properties(stability_functions PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

find_package(Boost REQUIRED GLOBAL)
find_package(EXPAT REQUIRED GLOBAL)
find_package(fmt REQUIRED GLOBAL)
find_library(METIS_LIBRARY metis REQUIRED)
find_package(nlohmann_json REQUIRED GLOBAL)
find_package(ZLIB REQUIRED GLOBAL)
find_package(TBB REQUIRED GLOBAL)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
find_library(KLU_LIBRARY klu REQUIRED)
find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(muparser REQUIRED IMPORTED_TARGET GLOBAL muparser)
pkg_check_modules(highway REQUIRED IMPORTED_TARGET GLOBAL libhwy)

include(GNUInstallDirs)
file(RELATIVE_PATH module_from_programs ${CMAKE_INSTALL_FULL_BINDIR}
     ${CMAKE_INSTALL_FULL_LIBDIR}/mrock/libmrock_dealii.so)

# The integrators take only its headers, which need no package.
mrock_library(base PUBLIC fmt::fmt PRIVATE ${CMAKE_DL_LIBS})
set_property(SOURCE base/dealii_module.cc PROPERTY COMPILE_DEFINITIONS
             MROCK_MODULE_FROM_PROGRAMS="${module_from_programs}"
             MROCK_BUILT_MODULE="${CMAKE_CURRENT_BINARY_DIR}/libmrock_dealii.so")
mrock_library(formulas PUBLIC mrock::kernels PRIVATE PkgConfig::muparser)
mrock_library(kernels PUBLIC mrock::base Boost::headers PRIVATE PkgConfig::highway TBB::tbb)
set_source_files_properties(kernels/curve_map.cc kernels/sweep.cc
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
mrock_library(algebra PUBLIC mrock::base PRIVATE ${CHOLMOD_LIBRARY} ${KLU_LIBRARY})
target_include_directories(mrock_algebra SYSTEM PRIVATE ${CHOLMOD_INCLUDE_DIR})
mrock_library(mesh PUBLIC mrock::base PRIVATE Boost::headers ${METIS_LIBRARY})
mrock_library(mesh_io PUBLIC mrock::mesh PRIVATE Boost::headers EXPAT::EXPAT ZLIB::ZLIB)
file(RELATIVE_PATH data_from_programs ${CMAKE_INSTALL_FULL_BINDIR}
     ${CMAKE_INSTALL_FULL_DATADIR}/mrock)
set(data_from_programs ${data_from_programs} PARENT_SCOPE)
set_property(SOURCE mesh_io/foreign_reader.cc PROPERTY COMPILE_DEFINITIONS
             MROCK_PYTHON="${MROCK_PYTHON}" MROCK_CHECKOUT="${PROJECT_SOURCE_DIR}"
             MROCK_DATA_FROM_PROGRAMS="${data_from_programs}")
mrock_library(model PUBLIC mrock::formulas mrock::integrators mrock::mesh)
mrock_library(meshing PUBLIC mrock::mesh_io mrock::model)
mrock_library(input PUBLIC mrock::model)
mrock_library(output PUBLIC mrock::mesh PRIVATE mrock::kernels Boost::headers nlohmann_json::nlohmann_json
              ZLIB::ZLIB)

if(NOT MROCK_WITH_DEAL_II)
  return()
endif()
mrock_find_deal_ii()
find_package(MPI REQUIRED COMPONENTS C GLOBAL)
target_compile_definitions(MPI::MPI_C INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
mrock_library(parallel PUBLIC mrock::base PRIVATE MPI::MPI_C)
mrock_library(solvers PUBLIC mrock::algebra mrock::model mrock::parallel)
mrock_library(space PUBLIC mrock::algebra mrock::model mrock::parallel)
find_package(embree 3 REQUIRED GLOBAL)
set(BLA_VENDOR Generic) # whichever the system has chosen, as for CHOLMOD
find_package(LAPACK REQUIRED GLOBAL)
mrock_library(radiation PUBLIC mrock::integrators mrock::kernels mrock::mesh mrock::parallel
              PRIVATE embree LAPACK::LAPACK)
mrock_library(physics PUBLIC mrock::mesh_io mrock::radiation mrock::space)
mrock_library(reports PUBLIC mrock::physics)
mrock_library(system PUBLIC mrock::reports mrock::solvers)
mrock_library(distribution PUBLIC mrock::meshing mrock::space)
mrock_library(adaptation PUBLIC mrock::distribution mrock::physics)
mrock_library(simulation PUBLIC mrock::adaptation mrock::output mrock::system
              nlohmann_json::nlohmann_json)

# See base/dealii_module.h. Of the solvers and the space, it takes only headers.
mrock_sources(sources dealii)
add_library(mrock_dealii MODULE ${sources})
mrock_configure(mrock_dealii)
target_link_libraries(mrock_dealii PRIVATE mrock::mesh mrock::parallel Boost::headers mrock_deal_ii)
target_link_options(mrock_dealii PRIVATE $<$<NOT:$<BOOL:${MROCK_SANITIZE}>>:LINKER:--no-undefined>)

find_package(CLI11 REQUIRED)
mrock_library(app PUBLIC mrock::input mrock::simulation PRIVATE CLI11::CLI11 MPI::MPI_C)
set_source_files_properties(app/command_line.cc PROPERTIES
                            COMPILE_DEFINITIONS MROCK_VERSION="${PROJECT_VERSION}"
                            COMPILE_OPTIONS -O1)

add_executable(mrock app/main.cc)
mrock_configure(mrock)
target_link_libraries(mrock PRIVATE mrock::app)
add_dependencies(mrock mrock_dealii)
set_target_properties(mrock PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

if(NOT MROCK_PYTHON_MODULE)
  return()
endif()
set(Python_EXECUTABLE ${MROCK_PYTHON})
find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_path(PYBIND11_INCLUDE_DIR pybind11/pybind11.h REQUIRED)
mrock_library(session PUBLIC mrock::app)
set(package ${PROJECT_BINARY_DIR}/python/mrock)
Python_add_library(mrock_python MODULE WITH_SOABI python/module.cc)
mrock_configure(mrock_python)
target_include_directories(mrock_python SYSTEM PRIVATE ${PYBIND11_INCLUDE_DIR})
target_compile_definitions(mrock_python PRIVATE MROCK_VERSION="${PROJECT_VERSION}")
target_compile_options(mrock_python PRIVATE -O1)
target_link_libraries(mrock_python PRIVATE mrock::session)
target_link_options(mrock_python PRIVATE LINKER:--exclude-libs,ALL)
add_dependencies(mrock_python mrock_dealii)
set_target_properties(mrock_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package}
                      CXX_VISIBILITY_PRESET hidden INSTALL_RPATH_USE_LINK_PATH ON)

# build/python is a whole package, whose other files are those of the checkout.
file(MAKE_DIRECTORY ${package})
file(GLOB parts CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/python/mrock/*)
list(FILTER parts EXCLUDE REGEX __pycache__)
foreach(part ${parts})
  cmake_path(GET part FILENAME name)
  file(CREATE_LINK ${part} ${package}/${name} SYMBOLIC)
endforeach()
file(CREATE_LINK mrock/post ${package}_post SYMBOLIC)
file(CREATE_LINK mrock/importers ${package}_import SYMBOLIC)
