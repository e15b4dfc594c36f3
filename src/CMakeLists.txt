# The library as salient::salient, for add_subdirectory(salient/src) and for FetchContent with
# SOURCE_SUBDIR src. The toolchain and the optimisation level are the parent project's.
cmake_minimum_required(VERSION 3.18...3.31)

get_filename_component(salient_include "${CMAKE_CURRENT_LIST_DIR}/../include" ABSOLUTE)
file(STRINGS "${salient_include}/salient/core/version.h" salient_version
     REGEX "define SAL_VERSION_STRING")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" salient_version "${salient_version}")
project(salient VERSION ${salient_version} LANGUAGES C)

file(GLOB salient_sources CONFIGURE_DEPENDS "${CMAKE_CURRENT_LIST_DIR}/*/*.c")
add_library(salient STATIC ${salient_sources})
add_library(salient::salient ALIAS salient)
target_include_directories(salient PUBLIC "${salient_include}")
set_target_properties(salient PROPERTIES C_STANDARD 99 VERSION ${PROJECT_VERSION})

# As in the Makefile, whose builds the benchmark measures.
if(CMAKE_C_COMPILER_ID MATCHES "^(GNU|Clang|AppleClang|ARMClang)$" AND NOT MSVC)
    target_compile_options(salient PRIVATE
        -ffreestanding -ffp-contract=fast -ffunction-sections -fdata-sections)
endif()
