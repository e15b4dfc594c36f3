# These tests link toy.c, whose families and scenarios take the place of the real ones.
TOY_TESTS := $(addprefix $(BUILD)/test/bin/host/test_,settings cli recorder report header corpus)
$(TOY_TESTS): $(BUILD)/test/obj/tests/host/toy.o $(BUILD)/test/obj/tests/host/sandbox.o
$(addprefix $(BUILD)/test/bin/host/test_,initialiser builtins): $(BUILD)/test/obj/tests/host/sandbox.o
$(BUILD)/test/bin/host/test_corpus: $(BUILD)/test/obj/tests/fuzz/targets.o
