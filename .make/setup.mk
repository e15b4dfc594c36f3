# Installs what is missing from Debian's packages.

.PHONY: setup setup-cross setup-dev

setup: ## Install cmocka, which the tests need, if it is missing
	@sh .make/install-packages.sh libcmocka-dev

setup-cross: ## Install the cross compilers and emulators for bench, firmware and test-cross
	@sh .make/install-packages.sh gcc-arm-none-eabi libnewlib-arm-none-eabi qemu-system-arm \
	    qemu-system-misc gcc-riscv64-unknown-elf gcc-avr avr-libc simavr libunicorn-dev

setup-dev: ## Install the linters, Doxygen, CMake and the other tools that .ci/run uses
	@sh .make/install-packages.sh gcc g++ clang libclang-rt-dev clang-format clang-tidy cppcheck \
	    doxygen cmake pkg-config git
