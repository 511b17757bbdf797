// Queens on a square board, none attacking another. The scope is the size of the board.

open util/ordering[Line]

// Lines number both rows and columns: `queen` maps a row to the column of its queen.
sig Line { queen: Line }

// The lines from `a` up to `b`, or from `b` up to `a`, without the lower of the two.
fun between[a, b: Line]: set Line { a.nexts + b.nexts - a.nexts & b.nexts }

pred peaceful {
  queen in Line one -> one Line
  all a: Line, b: a.nexts | #between[a, b] != #between[a.queen, b.queen]
}

run eightQueens { peaceful } for 8 expect 1

run threeQueens { peaceful } for 3 expect 0
