sig A, B, C {}
one sig R {
  total: (A -> one B) -> lone C,
  onto: (A some -> B) -> one C,
  partial: (A lone -> lone B) -> lone C,
  deep: A -> (A -> one B) -> lone C,
  behind: (A -> some B) -> (A -> lone C)
}

run totalSkipsPairs { some a: A, b: B | not lone R.total[a][b] } for 2 but 0 Int expect 1
check totalOverOneAtom { one A implies all a: A, b: B | lone R.total[a][b] } for 2 but 0 Int expect 0
run ontoSkipsPairs { some a: A, b: B | not lone R.onto[a][b] } for 2 but 0 Int expect 1
check partialCoversPairs { all a: A, b: B | lone R.partial[a][b] } for 2 but 0 Int expect 0
run deepSkipsPairs { some a, c: A, b: B | not lone R.deep[a][c][b] } for 2 but 0 Int expect 1
run innerArrowIsSkipped { some a, c: A, b: B | not lone R.behind[a][b][c] } for 2 but 0 Int expect 1
run variable { some f: (A -> one B) -> lone C | some a: A, b: B | not lone f[a][b] } for 2 but 0 Int expect 1
run inclusion { R.onto in (A -> one B) -> lone C and some a: A, b: B | not lone R.onto[a][b] } for 2 but 0 Int expect 1
pred parameter[f: (A -> one B) -> lone C] { some a: A, b: B | not lone f[a][b] }
run parameter for 2 but 0 Int expect 1
