#     cmake -S . -B build -DCMAKE_PREFIX_PATH=$HOME/.local && cmake --build build && build/search

cmake_minimum_required(VERSION 3.15)
project(search Fortran)

find_package(pareto-archive 0.1 REQUIRED)

add_executable(search search.f90 "${pareto-archive_FORTRAN_SOURCE}")
target_link_libraries(search PRIVATE pareto-archive::shared) # or pareto-archive::static
