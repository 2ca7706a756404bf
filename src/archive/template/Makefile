# make -j           checks every proof from its source, twice, and fails on any axiom
# make -j compiled  compiles the files where they are, for an editor; `make clean` undoes that

COQC ?= $(if $(shell command -v coqc),coqc,$(if $(shell command -v rocq),rocq,coqc))
ROCQ = $(filter rocq %/rocq,$(COQC))
COQCHK ?= $(or $(ROCQ),$(wildcard $(patsubst %/coqc,%/coqchk,$(filter %/coqc,$(COQC)))),coqchk)

# Coq runs in the folder WORK, also if it is named by a path from here.
WORK = .
anchor = $(if $(findstring /,$(filter-out /% ~%,$(firstword $1))),"$(CURDIR)"/)
run = cd "$(WORK)" && $(anchor)$1 $(if $(filter rocq,$(notdir $(lastword $1))),$2)
PATHS = {paths}
SILENCED = {silenced}
COMPILE = $(call run,$(COQC),compile) -q -w $(SILENCED) $(PATHS)
CHECK = $(call run,$(COQCHK),check) -silent -o -bytecode-compiler yes $(PATHS)

FILES = {files}
COMPILED = $(FILES:.v=.vo)
CLOSED = Closed under the global context

# No built-in rule may make a source, or this file, from something that lies beside it.
MAKEFLAGS += --no-builtin-rules --no-print-directory
.SUFFIXES:
.PHONY: all validate compiled agreement recheck clean $(COMPILED)

# Coq takes a compiled file on trust, so it works on copies of the sources, in a new folder.
all:
	@test ! -e {journal} \
	  || { echo 'An update of this archive was cut short; `oo2coq verify .` undoes it.'; exit 1; } >&2
	@work=$$(mktemp -d) && trap 'rm -rf "$$work"' EXIT && trap 'exit 1' HUP INT TERM \
	  && (cd "$$work" && mkdir library theorems certificates checks) \
	  && for file in $(FILES) checks/Agreement.v; do cp $$file "$$work/$$file" || exit; done \
	  && $(MAKE) recheck WORK="$$work"
	@echo 'Coq has checked every theorem, and none rests on an axiom.'

validate: all

compiled: $(COMPILED)

Makefile: ;

$(COMPILED):
	@echo coqc $(@:.vo=.v)
	@$(COMPILE) $(@:.vo=.v)

# The certificates prove what theorems/ states, and the compiler finds no assumption.
agreement: $(COMPILED)
	@echo coqc checks/Agreement.v
	@$(COMPILE) checks/Agreement.v > checks/Agreement.log
	@cd "$(WORK)/checks" && test "$$(cat Agreement.log)" = '$(CLOSED)' \
	  || { cat Agreement.log; exit 1; } >&2

# The stand-alone checker goes through all but Coq's own library again, and lists what is assumed.
# It does not look into that library, so it lists as axioms also the lemmas that are proved there
# behind a signature. The compiler tells those from real axioms. Nothing else may be listed, but for
# the inductive types whose indices do not matter, as is the rule in Coq's own logic.
recheck: agreement
	@echo coqchk
	@$(CHECK) $(addprefix -norec ,$(COMPILED) checks/Agreement.vo) > checks/Recheck.log 2>&1 \
	  || { cat checks/Recheck.log; exit 1; } >&2
	@cd "$(WORK)/checks" && awk ' \
	  BEGIN { print "Require Checks.Agreement." } \
	  /^CONTEXT SUMMARY/ { begun = 1; next } \
	  !begun || /^[ =]*$$/ { next } \
	  /^\* / { section = $$0; summed += /^\* Axioms:/; sub(/^[^:]*: */, "") } \
	  /^(<none>|Set is predicative|Rewrite rules are not allowed)? *$$/ { next } \
	  section ~ /^\* Inductives relying on indices not mattering:/ { next } \
	  section ~ /^\* Axioms:/ && $$1 !~ /^(OO|Theorems|Certificates|Checks)\./ \
	    { print "Print Assumptions " $$1 "."; next } \
	  { sub(/^ */, ""); print "Assumed: " $$0 | "cat >&2"; failed = 1 } \
	  END { if (!summed) print "The checker gave no summary." | "cat >&2"; exit failed || !summed } \
	  ' Recheck.log > Listed.v
	@$(COMPILE) checks/Listed.v > checks/Listed.log
	@cd "$(WORK)/checks" && ! grep -vx '$(CLOSED)' Listed.log >&2

clean:
	@rm -f $(foreach file,$(FILES:.v=),\
	  $(file).vo $(file).vok $(file).vos $(file).glob $(dir $(file)).$(notdir $(file)).aux)

{rules}
