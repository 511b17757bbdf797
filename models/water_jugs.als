// Measure 4 litres with a 3-litre jug and a 5-litre jug. The shortest trace comes first, so it is the best plan.

abstract sig Jug { capacity: Int, var level: Int }
one sig Small, Large extends Jug {}

fact capacities { capacity = Small -> 3 + Large -> 5 }

pred fill[jug: Jug] { level' = level ++ jug -> jug.capacity }

pred empty[jug: Jug] { level' = level ++ jug -> 0 }

// Until one is empty or the other is full.
pred pour[from, to: Jug] {
  let amount = smaller[from.level, minus[to.capacity, to.level]] |
    level' = from -> minus[from.level, amount] + to -> plus[to.level, amount]
}

fact moves {
  Jug.level = 0
  always (level' = level or some jug: Jug | fill[jug] or empty[jug] or pour[jug, Jug - jug])
}

// Six moves, so seven states.
run measureFour { eventually Large.level = 4 } for 7 steps expect 1

run inFiveMoves { eventually Large.level = 4 } for 6 steps expect 0

check oneJugIsFullOrEmpty { always some jug: Jug | jug.level in 0 + jug.capacity } for 8 steps expect 0
