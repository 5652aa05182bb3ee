# find_package(pareto-archive) gives:
#
#   pareto-archive::shared, pareto-archive::static   the library and its headers
#   pareto-archive_FORTRAN_SOURCE                    the Fortran module, to compile with your sources
#
# Every path is relative to this file, so the installation can be moved.

get_filename_component(_pareto_prefix "${CMAKE_CURRENT_LIST_DIR}" REALPATH)
get_filename_component(_pareto_prefix "${_pareto_prefix}/../../.." ABSOLUTE)

if(NOT TARGET pareto-archive::shared)
  add_library(pareto-archive::shared SHARED IMPORTED)
  set_target_properties(pareto-archive::shared PROPERTIES
    IMPORTED_LOCATION "${_pareto_prefix}/lib/@SHARED@"
    IMPORTED_SONAME "@SONAME@"
    INTERFACE_INCLUDE_DIRECTORIES "${_pareto_prefix}/include")

  separate_arguments(_pareto_system_libraries UNIX_COMMAND "@SYSTEM_LIBRARIES@")
  add_library(pareto-archive::static STATIC IMPORTED)
  set_target_properties(pareto-archive::static PROPERTIES
    IMPORTED_LOCATION "${_pareto_prefix}/lib/libpareto_archive.a"
    INTERFACE_INCLUDE_DIRECTORIES "${_pareto_prefix}/include"
    INTERFACE_LINK_LIBRARIES "${_pareto_system_libraries}")
  unset(_pareto_system_libraries)
endif()

set(pareto-archive_FORTRAN_SOURCE "${_pareto_prefix}/include/pareto_archive.f90")
unset(_pareto_prefix)
