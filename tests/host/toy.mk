# These tests link toy.c, whose families and scenarios take the place of the real ones.
TOY_TESTS := $(addprefix $(BUILD)/test/bin/host/test_,settings cli recorder report header corpus)
$(TOY_TESTS): $(BUILD)/test/obj/tests/host/toy.o $(BUILD)/test/obj/tests/host/sandbox.o
$(addprefix $(BUILD)/test/bin/host/test_,initialiser builtins program): $(BUILD)/test/obj/tests/host/sandbox.o
$(addprefix $(BUILD)/test/bin/host/test_,corpus builtins): $(BUILD)/test/obj/tests/fuzz/targets.o
