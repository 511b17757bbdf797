-- Seventeen pigeons do not fit into sixteen holes, which no solver here can prove. So there is always time to cancel.
abstract sig Hole {}
abstract sig Pigeon { hole: one Hole }
one sig H1, H2, H3, H4, H5, H6, H7, H8, H9, H10, H11, H12, H13, H14, H15, H16 extends Hole {}
one sig P0, P1, P2, P3, P4, P5, P6, P7, P8, P9, P10, P11, P12, P13, P14, P15, P16 extends Pigeon {}
lone sig Shortcut {}
pred apart { all disj a, b: Pigeon | a.hole != b.hole }

-- The first instance is easy, and the search for a second does not end.
run OneEasy { some Shortcut and Pigeon.hole = H1 or apart }

-- The verdict is easy, and the question whether the last line is needed does not end.
run SlowCore {
  all a: Pigeon | some a.hole and no a.hole & (Pigeon - a).hole
  P0.hole = P1.hole
}
