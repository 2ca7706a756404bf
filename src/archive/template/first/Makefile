# `make -j` checks every proof and fails on any axiom; `make validate` runs coqchk.

COQC ?= $(if $(shell command -v coqc),coqc,$(if $(shell command -v rocq),rocq compile,coqc))
COQCHK ?= $(if $(shell command -v coqchk),coqchk,$(if $(shell command -v rocq),rocq check,coqchk))
PATHS = -Q library OO -Q certificates Certificates

FILES = {files}
COMPILED = $(FILES:.v=.vo)

.PHONY: all validate clean
.DELETE_ON_ERROR:

all: Assumptions.log
	@echo 'Coq has checked every theorem, and none rests on an axiom.'

# Coq lists what the theorems assume. The searches find assumptions that no theorem uses.
Assumptions.log: Assumptions.v $(COMPILED)
	$(COQC) -q $(PATHS) Assumptions.v > $@
	@test "$$(cat $@)" = 'Closed under the global context' || { cat $@; exit 1; } >&2
	@! grep -H '^ax ' $(FILES:.v=.glob) >&2
	@! grep -HnE '(^|[. ])Admitted\.( |$$)' $(FILES) >&2

%.vo: %.v
	$(COQC) -q $(PATHS) $<

# Coq's standard library is taken as checked. The proofs compute, hence the bytecode compiler.
validate: all
	$(COQCHK) -silent -bytecode-compiler yes $(PATHS) $(addprefix -norec ,$(COMPILED))

clean:
	rm -f Assumptions.log $(foreach file,$(FILES:.v=) Assumptions,\
	  $(file).vo $(file).vok $(file).vos $(file).glob $(dir $(file)).$(notdir $(file)).aux)

{rules}
