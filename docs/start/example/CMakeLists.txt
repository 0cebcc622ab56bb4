cmake_minimum_required(VERSION 3.18)
project(projection LANGUAGES C)

find_package(shoal 0.1 REQUIRED)

add_executable(projection projection.c)
target_link_libraries(projection PRIVATE shoal::shoal)
