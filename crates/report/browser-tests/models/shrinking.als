// The second state only loses a tuple of `links` and the first of `marks`.
sig Name {}
one sig A, B extends Name {}
one sig Leaf {}
sig Hub { var links: Name -> Leaf, var marks: set Int }
run {
  one Hub and Name = A + B and links = Hub -> Name -> Leaf and Hub.marks = { i: Int | i >= 0 }
  always (links' = links - Hub -> B -> Leaf and marks' = marks - Hub -> 0)
} for 2 but 5 Int
