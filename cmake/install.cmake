include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# The integrators, as the CMake package mrock. These headers are all that must stay compatible.
set(headers ${CMAKE_INSTALL_INCLUDEDIR}/mrock)
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/mrock)
set_target_properties(mrock_integrators PROPERTIES EXPORT_NAME integrators)
install(TARGETS mrock_integrators EXPORT mrock INCLUDES DESTINATION ${headers})
install(FILES src/mrock/integrators.h src/mrock/dealii.h DESTINATION ${headers}/mrock)
foreach(name assertions index snapshot stage)
  install(FILES src/base/${name}.h DESTINATION ${headers}/base)
endforeach()
foreach(name integrator integrator_settings ode_system roles row_split_system split_system)
  install(FILES src/integrators/${name}.h DESTINATION ${headers}/integrators)
endforeach()
install(EXPORT mrock NAMESPACE mrock:: FILE mrockTargets.cmake DESTINATION ${package})
install(FILES cmake/mrockConfig.cmake cmake/deal_ii.cmake DESTINATION ${package})
write_basic_package_version_file(mrockConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/mrockConfigVersion.cmake DESTINATION ${package})

if(NOT TARGET mrock)
  return()
endif()

set(data ${CMAKE_INSTALL_DATADIR}/mrock)
set_target_properties(mrock mrock_dealii PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS mrock)
install(TARGETS mrock_dealii DESTINATION ${CMAKE_INSTALL_LIBDIR}/mrock)
install(DIRECTORY prm meshes examples postprocess python DESTINATION ${data}
        PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})

# A wheel is this component alone. It has the released names of two parts as well.
if(TARGET mrock_python)
  set(site lib/python3/dist-packages)
  install(TARGETS mrock_python mrock_dealii DESTINATION ${site}/mrock COMPONENT python)
  foreach(pair "mrock;mrock" "mrock/post;mrock_post" "mrock/importers;mrock_import")
    list(POP_FRONT pair folder name)
    install(DIRECTORY python/${folder}/ DESTINATION ${site}/${name} COMPONENT python
            PATTERN __pycache__ EXCLUDE)
  endforeach()
endif()

foreach(command plot render converge)
  configure_file(cmake/command.in commands/mrock-${command} @ONLY)
  install(PROGRAMS ${PROJECT_BINARY_DIR}/commands/mrock-${command} TYPE BIN)
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The mrock developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS 
    "libopenblas0, python3-numpy, python3-matplotlib, python3-meshio, python3-h5py, python3-netcdf4")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gmsh, openmpi-bin, paraview, python3-paraview, xvfb")
include(CPack)
