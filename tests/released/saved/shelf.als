// Static: a hierarchy, a subset, an enum, an ordering, a sequence, strings, integers and skolems.
open util/ordering[Shelf]

enum Colour { Red, Blue }
abstract sig Item { title: String, colour: Colour }
sig Book extends Item { pages: Int }
one sig Atlas extends Item {}
sig Lent in Item {}
sig Shelf { row: seq Item }

run small {} for 2 but 1 seq, exactly 1 String
run stocked {
  some b: Book, s: set Item | b.pages = 13 and b.title = "a <b> & c" and s = Item - b and b in Lent
  Atlas.title = "maps" and #first.row = 2 and no last.row and #Book = 1
} for 2 but 5 Int, 3 seq
