# `make -j` compiles oo2coq's library. `coqc -Q FOLDER OO Prog.v` then checks a linked certificate.

COQC ?= $(if $(shell command -v coqc),coqc,$(if $(shell command -v rocq),rocq,coqc))
COMPILE = $(COQC) $(if $(filter rocq,$(notdir $(lastword $(COQC)))),compile)

FILES = {files}

.PHONY: all clean
.DELETE_ON_ERROR:

all: $(FILES:.v=.vo)

%.vo: %.v
	@echo coqc $<
	@$(COMPILE) -q -w {silenced} -Q . OO $<

clean:
	@rm -f $(foreach file,$(FILES:.v=),$(file).vo $(file).vok $(file).vos $(file).glob .$(file).aux)

{rules}
