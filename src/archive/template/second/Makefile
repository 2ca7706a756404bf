# `make -j` checks every proof from its source, twice, and fails on any axiom.

COQC ?= $(if $(shell command -v coqc),coqc,$(if $(shell command -v rocq),rocq,coqc))
COMPILE = $(COQC) $(if $(filter rocq,$(notdir $(lastword $(COQC)))),compile)
ROCQ = $(filter rocq %/rocq,$(COQC))
COQCHK ?= $(or $(ROCQ),$(wildcard $(patsubst %/coqc,%/coqchk,$(filter %/coqc,$(COQC)))),coqchk)
CHECK = $(COQCHK) $(if $(filter rocq,$(notdir $(lastword $(COQCHK)))),check)
PATHS = -Q library OO -Q certificates Certificates
FLAGS = -q -w -deprecated-from-Coq,-deprecated-dirpath-Coq $(PATHS)

FILES = {files}
COMPILED = $(FILES:.v=.vo)

# No built-in rule may make a source, or this file, from something that lies beside it.
MAKEFLAGS += --no-builtin-rules --no-print-directory
.SUFFIXES:

.PHONY: all validate assumptions recheck clean
.DELETE_ON_ERROR:

# Coq takes a compiled file on trust, so none that was here before is used.
all: clean
	@! find -L library certificates -name '*.vo' | sed 's/^/Remove the compiled file /' | grep . >&2
	@$(MAKE) recheck
	@echo 'Coq has checked every theorem, and none rests on an axiom.'

validate: all

Makefile: ;

%.vo: %.v
	$(COMPILE) $(FLAGS) $<

assumptions: $(COMPILED)
	$(COMPILE) $(FLAGS) Assumptions.v > Assumptions.log
	@test "$$(cat Assumptions.log)" = 'Closed under the global context' \
	  || { cat Assumptions.log; exit 1; } >&2

# The stand-alone checker takes only Coq's own library as checked, of which it then lists one sealed
# module among the axioms. It must list nothing else. The proofs compute, hence the bytecode.
recheck: assumptions
	$(CHECK) -silent -o -bytecode-compiler yes $(PATHS) $(addprefix -norec ,$(COMPILED)) \
	  > Recheck.log 2>&1 || { cat Recheck.log; exit 1; } >&2
	@grep -q '^\* Axioms:' Recheck.log || { echo 'The checker gave no summary.'; exit 1; } >&2
	@! sed -n '/^CONTEXT SUMMARY/,$$s/^  *\([^ ]\)/Assumed: \1/p' Recheck.log \
	  | grep -Ev '^Assumed: (Coq|Corelib|Stdlib)\.ssr\.ssrunder\.Under_rel\.' >&2

clean:
	@rm -f Assumptions.log Recheck.log $(foreach folder,. library certificates,\
	  $(folder)/*.vo $(folder)/*.vok $(folder)/*.vos $(folder)/*.glob $(folder)/.*.aux)

{rules}
