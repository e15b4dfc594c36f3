#!/bin/sh
# CMake projects take the sources in the archive $1 by add_subdirectory and by FetchContent.
. tests/package/common.sh

# build_project SOURCE LINES [OPTION]... builds `program` from one source. LINES bring Salient in.
build_project() {
    cp "$root/$1" main.c
    cat >CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.18)
project(user C)
$2
add_executable(program main.c)
target_link_libraries(program PRIVATE salient::salient)
get_target_property(version salient::salient VERSION)
file(WRITE "\${CMAKE_BINARY_DIR}/version" "\${version}")
END
    shift 2
    quietly cmake -Werror=dev -DCMAKE_RULE_MESSAGES=OFF -S . -B build "$@"
    quietly cmake --build build --parallel "$jobs"
    same "the version that CMake sees" "$VERSION" "$(cat build/version)"
}

enter subdirectory
tar -xzf "$1"
mv "salient-$VERSION" salient
build_project examples/minimal/current_loop.c "add_subdirectory(salient/src)"
run_example current_loop build/program

rm -r build
build_project tests/package/firmware.c "add_subdirectory(salient/src)" \
    -DCMAKE_SYSTEM_NAME=Generic -DCMAKE_C_COMPILER="${ARM_PREFIX}gcc" -DCMAKE_C_FLAGS="$m0" \
    -DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY -DCMAKE_EXE_LINKER_FLAGS="$bare" \
    -DCMAKE_C_STANDARD_LIBRARIES=-lgcc
arm_symbols build/program | grep -qx sal_pi_step || fail "the cross build lacks sal_pi_step"

# A git hook that runs this test would otherwise point git at the real repository.
unset $(git rev-parse --local-env-vars)
mv salient "$scratch/repository"
cd "$scratch/repository"
quietly git init
quietly git add .
quietly git -c user.name=Test -c user.email=test@example.invalid -c commit.gpgsign=false commit -m Release

enter fetched
build_project examples/minimal/pi_fixed.c "include(FetchContent)
FetchContent_Declare(salient GIT_REPOSITORY file://$scratch/repository
    GIT_TAG $(git -C "$scratch/repository" rev-parse HEAD) SOURCE_SUBDIR src)
FetchContent_MakeAvailable(salient)"
run_example pi_fixed build/program
echo "cmake: add_subdirectory, a cross build and FetchContent work"
