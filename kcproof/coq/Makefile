# make           checks every proof, and prints the theorems with what they assume
# make recheck   has coqchk, Coq's separate checker, go over the compiled proofs again
# make clean     removes what was compiled

COQ := -Q . KC
SOURCES := $(filter-out Summary.v,$(wildcard *.v))

.PHONY: summary recheck clean
.DELETE_ON_ERROR:

summary: $(SOURCES:.v=.vo)
	coqc -q -noglob $(COQ) Summary.v

recheck: summary
	coqchk -silent -o $(COQ) $(addprefix KC.,$(SOURCES:.v=))

%.vo: %.v
	coqc -q -noglob $(COQ) $<

.depend: $(SOURCES)
	coqdep $(COQ) $(SOURCES) > $@

clean:
	rm -f *.vo *.vok *.vos .*.aux .*.cache .depend

ifneq ($(MAKECMDGOALS),clean)
include .depend
endif
