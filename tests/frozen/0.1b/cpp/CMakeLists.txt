# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.18)
project(program C CXX)

find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks)
find_package(gnuradio-farrow 0.1 REQUIRED)

add_executable(program program.cc)
target_link_libraries(program gnuradio::gnuradio-farrow gnuradio::gnuradio-blocks)
