#     cmake -S . -B build -DCMAKE_PREFIX_PATH=$HOME/.local && cmake --build build && build/beams

cmake_minimum_required(VERSION 3.15)
project(beams CXX)

find_package(pareto-archive 0.1 REQUIRED)

add_executable(beams beams.cpp)
target_compile_features(beams PRIVATE cxx_std_17)
target_link_libraries(beams PRIVATE pareto-archive::static) # or pareto-archive::shared
