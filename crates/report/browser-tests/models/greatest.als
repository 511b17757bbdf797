-- A single atom is not among its own successors, but it takes candidates to find that out.
sig A { link: set A }
sig B {}
fact Loopless { no iden & link }
pred unused { some A & B }
run Above { some A and all t: set A | some t implies t in t.link } for 6
