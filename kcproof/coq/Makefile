# make           checks every proof, and prints the theorems with what they assume
# make recheck   has coqchk, Coq's separate checker, go over the compiled proofs again
# make clean     removes what was compiled

COQ := -Q . KC
SOURCES := $(filter-out Summary.v,$(wildcard *.v))

# Summary.v ends by printing what is assumed. This fails unless that is nothing, or machine integers alone.
ASSUMES_NO_MORE := { print } \
  listing && !/^PrimInt63\.(int|eqb|land|lsr) : / { more = 1 } \
  /^(Axioms:|Closed under the global context)$$/ { listing = 1 } \
  END { if (more) print "NOT PROVED: it assumes more than machine integers."; exit more || !listing }

.PHONY: summary recheck clean
.DELETE_ON_ERROR:

summary: $(SOURCES:.v=.vo)
	coqc -q -noglob $(COQ) Summary.v | awk '$(ASSUMES_NO_MORE)'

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
