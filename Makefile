# make          builds the tool, and has Coq check the library and a certificate for each example
# make test     runs all tests
# make bench    measures the tool against its targets (BENCH=--help shows how to run a part),
#               or with TPDB=folder on the programs of the Termination Competition,
#               or with SOLUTIONS=folder on public Java solutions that state their complexity,
#               or with METHODS=folder against a real java on the methods there
# make newer    tries the Coq of the Debian SUITES, each installed by root in a folder of ROOTS
# make fixture  writes an archive for the tests to keep, into the new folder FIXTURE

CARGO ?= cargo
COQC ?= $(if $(shell command -v coqc),coqc,$(if $(shell command -v rocq),rocq,coqc))
COMPILE = $(COQC) $(if $(filter rocq,$(notdir $(lastword $(COQC)))),compile)
TOOL := $(or $(CARGO_TARGET_DIR),target)/release/oo2coq
SUITES = trixie sid
ROOTS = $(or $(CARGO_TARGET_DIR),target)/debian

ifeq ($(MAKELEVEL)$(filter -j%,$(MAKEFLAGS)),0)
MAKEFLAGS += -j$(shell getconf _NPROCESSORS_ONLN)
endif
MAKEFLAGS += --no-print-directory

.PHONY: all tool coq library certificates checked test bench newer fixture clean
.DELETE_ON_ERROR:
.SECONDARY:

all: certificates library
	@echo 'Coq has checked the library in coq/ and the certificates in build/.'

tool:
	$(CARGO) build --release --locked

coq:
	@scripts/need coq

test:
	@scripts/need coq java chromium
	MAKEFLAGS= $(CARGO) test --locked

bench: coq
	@scripts/need java
ifdef METHODS
	$(CARGO) bench --locked --bench differential -- '$(METHODS)' $(BENCH)
else ifdef SOLUTIONS
	$(CARGO) bench --locked --bench solutions -- '$(SOLUTIONS)' $(BENCH)
else ifdef TPDB
	$(CARGO) bench --locked --bench termcomp -- '$(TPDB)' $(BENCH)
else
	$(CARGO) bench --locked --bench compare -- $(BENCH)
	$(if $(BENCH),,$(CARGO) bench --locked --bench decided)
endif

newer: tool
	for suite in $(SUITES); do scripts/suite $(TOOL) '$(ROOTS)'/$$suite $$suite || exit; done

fixture: tool
	scripts/fixture $(TOOL) $(FIXTURE)

clean:
	rm -rf build coq/*/*.vo coq/*/*.vok coq/*/*.vos coq/*/*.glob coq/*/.*.aux

# The library

LIBRARY := $(addprefix coq/,$(filter %.v,$(shell cat coq/_CoqProject)))
WARNINGS := $(filter-out -arg,$(shell grep '^-arg ' coq/_CoqProject))

library: $(LIBRARY:.v=.vo)

coq/%.vo: coq/%.v | coq
	$(COMPILE) $(WARNINGS) -Q coq OO $<

build/library.mk: $(LIBRARY)
	@mkdir -p build
	@awk -v RS=. 'sub(/.*From OO Require( Import| Export)?/, "") { for (i = 1; i <= NF; i++) \
	  print FILENAME "o: $$(filter %/" $$i ".vo,$$(LIBRARY:.v=.vo))" }' $^ > $@

ifeq ($(filter-out all library coq/%,$(MAKECMDGOALS)),)
include build/library.mk
endif

# The examples. Neither make nor Coq takes every file name, so they work on copies with plain ones.

STAGED = $(notdir $(basename $(wildcard build/sources/*.oo build/sources/*.java)))
PAPER = $(filter position multiply,$(STAGED))

certificates: tool coq
	@scripts/need java
	@scripts/stage examples build/sources
	@$(MAKE) checked

checked: $(STAGED:%=build/%.vo) $(PAPER:%=build/paper/%.vo)
	@:

# A stamp stands for each certificate, so that Coq runs again only where the text has changed.
build/%.made: build/sources/%.oo $(TOOL)
	@scripts/certify $(TOOL) $< build/$*.v && touch $@

build/%.made: build/sources/%.java $(TOOL)
	@scripts/certify $(TOOL) $< build/$*.v && touch $@

build/paper/%.made: build/sources/%.oo $(TOOL)
	@scripts/certify $(TOOL) $< build/paper/$*.v --criterion paper && touch $@

build/%.v: build/%.made
	@test -f $@ || { rm $<; $(MAKE) $<; }

build/%.vo: build/%.v
	$(COMPILE) $<
