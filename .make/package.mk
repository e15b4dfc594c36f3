# Installing, the source archive, extraction and the reference. The scripts read PREFIX, DESTDIR,
# LIBDIR, MODULE and OUT from the environment, so that a path may hold blanks and quotes.

VERSION := $(shell sed -n 's/^.define SAL_VERSION_STRING *"\([^"]*\)".*/\1/p' include/salient/core/version.h)
DIST := $(BUILD)/salient-$(VERSION).tar.gz
export PREFIX DESTDIR LIBDIR MODULE OUT

.PHONY: install uninstall dist extract docs

install: all ## Install headers, library, pkg-config file and program; takes PREFIX, DESTDIR, LIBDIR
	$(Q)sh .make/install.sh install $(VERSION) $(LIB) $(if $(HOST_NATIVE),$(SALIENT))

uninstall: ## Remove what install wrote; takes the same settings
	$(Q)sh .make/install.sh uninstall

dist: ## Write the source archive, build/salient-VERSION.tar.gz
	$(Q)sh .make/dist.sh $(DIST)

extract: ## Copy MODULE, with only what it needs, into the folder OUT
	$(Q)sh .make/extract.sh $(VERSION)

docs: ## Build the manual and the API reference, build/docs/html/index.html
	@command -v doxygen >/dev/null || { echo "doxygen is missing: run make setup-dev" >&2; exit 1; }
	@rm -rf $(BUILD)/docs && mkdir -p $(BUILD)/docs
	$(Q)SALIENT_VERSION=$(VERSION) SALIENT_DOCS=$(BUILD)/docs \
	    SALIENT_IMAGES="$(wildcard docs/*.svg docs/*.png docs/*/*.svg docs/*/*.png)" doxygen docs/Doxyfile
	@echo "Wrote $(BUILD)/docs/html/index.html"
