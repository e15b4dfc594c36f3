# Each way of taking the library, tried from a folder outside the checkout; the docs; the API.

PACKAGE_TESTS := test-archive test-extract test-cmake test-sources test-minimal test-docs test-api \
                 test-formats
.PHONY: $(PACKAGE_TESTS) api-baseline
test-package: $(PACKAGE_TESTS)

package_test = BUILD=$(abspath $(BUILD)) VERSION=$(VERSION) ARM_PREFIX=$(ARM_PREFIX) \
               sh tests/package/$(1).sh
API_BASELINE := tests/package/api-1.txt

test-archive: dist
	$(Q)$(call package_test,archive) $(abspath $(DIST))

test-cmake: dist
	$(Q)$(call package_test,cmake) $(abspath $(DIST))

test-sources: $(BUILD)/arm/m0-O0/libsalient.a $(BUILD)/arm/m4f-O2/libsalient.a
	$(Q)$(call package_test,sources)

test-extract: $(BUILD)/arm/m0-O0/libsalient.a $(BUILD)/arm/m4f-O2/libsalient.a
	$(Q)$(call package_test,extract)

test-minimal: $(MINIMAL)
	$(Q)$(call package_test,minimal) $^

test-docs: docs $(SALIENT) ## Check the docs' code, scenarios, links and commands, and the Cost lines
	$(Q)$(call package_test,docs)

test-api: $(SALIENT) ## Fail if a public declaration, target, option or key was removed or changed
	$(Q)$(call package_test,api) check $(API_BASELINE)

test-formats: $(SALIENT) $(LIB) ## Open the scenario files, maps and headers that each release wrote
	$(Q)$(call package_test,formats)

api-baseline: $(SALIENT) ## Record today's public interface as the one that test-api protects
	$(Q)$(call package_test,api) write $(API_BASELINE)
