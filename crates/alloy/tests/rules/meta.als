sig A { f: lone A, g: A -> A }
sig B extends A { h: lone A }

check values { A$.value = A and A$f.value = f } expect 0
check counts { #sig$ = 2 and #field$ = 3 } expect 0
check structure { A$.fields = A$f + A$g and A$.subfields = field$ and B$.parent = A$ } expect 0
check quantified { (all m: A$.fields | no m.value) iff (no f and no g) } expect 0
check comprehension { no h implies B$h in { m: field$ | no m.value } } expect 0
check nothingVaries { static$ = sig$ + field$ and no var$ } expect 0
