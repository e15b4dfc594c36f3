# Each tests/GROUP/test_NAME.c is one cmocka program, built with ASan and UBSan. The tests of the
# library's own groups run a second time against a library built with -ffast-math.
# `make test ONLY=pi` runs the programs whose path contains "pi".

SANITIZE := -O2 -g -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
TEST_DIR := $(BUILD)/test
TEST_FLAGS = -std=c99 -D_POSIX_C_SOURCE=200809L $(WARNINGS) -Iinclude -Itests -Iexamples/host \
             -DBUILD_DIR='"$(BUILD)"'
LINT_FLAGS += -DBUILD_DIR=\"build\"

$(eval $(call library,$(TEST_DIR),$$(CC),$$(SANITIZE),$$(AR)))
$(eval $(call library,$(TEST_DIR)/fast-math,$$(CC),-O2 -ffast-math,$$(AR)))

LIBRARY_GROUPS := core ac srm motion drive
select_tests = $(foreach path,$(sort $(wildcard $(1:%=tests/%/test_*.c))),$(if $(findstring $(ONLY)x,x)$(findstring $(ONLY),$(path)),$(path)))
LIBRARY_TESTS := $(call select_tests,$(LIBRARY_GROUPS))
HOST_TESTS := $(call select_tests,host closed_loop)
TEST_PROGRAMS := $(LIBRARY_TESTS:tests/%.c=$(TEST_DIR)/bin/%) \
                 $(LIBRARY_TESTS:tests/%.c=$(TEST_DIR)/fast-math/bin/%) \
                 $(HOST_TESTS:tests/%.c=$(TEST_DIR)/bin/%)
TEST_SUPPORT := $(patsubst %.c,$(TEST_DIR)/obj/%.o,$(wildcard tests/support/*.c))

$(TEST_DIR)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(Q)$(CC) $(TEST_FLAGS) $(SANITIZE) -MMD -MP -c $< -o $@

$(TEST_DIR)/libsupport.a: $(TEST_SUPPORT)
	@rm -f $@
	$(Q)$(AR) rcs $@ $^

link_test = mkdir -p $(@D) && $(CC) $(SANITIZE) $(filter %.o,$^) $(TEST_DIR)/libsupport.a \
            $(filter %/libhost.a,$^) $(filter %/libsalient.a,$^) -lcmocka -lm $(TEST_LIBS) -o $@

$(TEST_DIR)/bin/%: $(TEST_DIR)/obj/tests/%.o $(TEST_DIR)/libsupport.a $(TEST_DIR)/libsalient.a
	$(Q)$(link_test)

$(TEST_DIR)/fast-math/bin/%: $(TEST_DIR)/obj/tests/%.o $(TEST_DIR)/libsupport.a \
                             $(TEST_DIR)/fast-math/libsalient.a
	$(Q)$(link_test)

# The host port without its main(), for the tests that drive it.
$(TEST_DIR)/libhost.a: $(HOST_SOURCES:%.c=$(TEST_DIR)/obj/%.o)
	@rm -f $@
	$(Q)$(AR) rcs $@ $^
$(HOST_TESTS:tests/%.c=$(TEST_DIR)/bin/%): $(TEST_DIR)/libhost.a

-include $(shell find $(TEST_DIR)/obj -name '*.d' 2>/dev/null)

# `make -j setup test` must install cmocka before it compiles a test.
ifneq ($(filter setup,$(MAKECMDGOALS)),)
$(TEST_SUPPORT) $(patsubst %.c,$(TEST_DIR)/obj/%.o,$(LIBRARY_TESTS) $(HOST_TESTS)): | setup
endif

.PHONY: test test-cross test-package
test: $(TEST_PROGRAMS) ## Run the tests under ASan and UBSan; ONLY=text picks some
	@sh tests/run.sh $(TEST_PROGRAMS)

test-cross: ## Run the checks that need the cross tools
test-package: ## Check installing, CMake, the archive, extraction and the docs' code
