# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.18)
project(receiver C CXX)

find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks)
find_package(gnuradio-farrow REQUIRED)

add_executable(receiver receiver.cc)
target_link_libraries(receiver gnuradio::gnuradio-farrow gnuradio::gnuradio-blocks)
