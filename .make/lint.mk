# Formatting and static analysis. FILES narrows each target to some files.

FILES ?= $(sort $(shell find include src examples tests bench -name '*.[ch]' 2>/dev/null))
LINT_INCLUDES = -Iinclude -Itests -Iexamples/host -Ibench -D_POSIX_C_SOURCE=200809L $(LINT_FLAGS)
LINT_SOURCES = $(filter %.c,$(FILES))
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)

# Other .mk files add to LINT_FLAGS, and name the generated headers that lint needs as
# prerequisites of lint-inputs.
.PHONY: format lint lint-inputs lint-format lint-tidy lint-cppcheck

format: ## Format the C files
	$(Q)clang-format -i $(FILES)

lint: lint-format lint-tidy lint-cppcheck ## Run clang-format, clang-tidy and cppcheck

lint-format:
	$(Q)clang-format --dry-run -Werror $(FILES)

lint-tidy: lint-inputs
	$(Q)printf '%s\n' $(LINT_SOURCES) | xargs -P $(JOBS) -I{} sh -c \
	    'out=$$(clang-tidy --quiet {} -- -std=c99 $(LINT_INCLUDES) 2>&1) || { echo "$$out"; exit 1; }'

# shiftTooManyBitsSigned is off: `x >> 31` is how the fixed-point code takes a sign.
lint-cppcheck: lint-inputs
	$(Q)cppcheck --quiet --error-exitcode=1 --std=c99 --inline-suppr -j $(JOBS) \
	    --enable=warning,style,performance,portability --suppress=shiftTooManyBitsSigned \
	    $(filter -I% -D%,$(LINT_INCLUDES)) \
	    $(LINT_SOURCES)
