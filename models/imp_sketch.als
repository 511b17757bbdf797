// Fills the holes of a sketch so that, for every x from 0 to 7, it leaves in y the larger of x - 2 and a floor:
//   try { if x < ?? then throw ?? else y := x + ?? } catch y { skip }
// The floor is 3 under the option Raised and 0 otherwise. Without the option Guarded the sketch never throws.
open lib/imp

?dim Raised
?dim Guarded

one sig X, Y extends Variable {}
// The holes: literals whose numbers no fact gives.
one sig Threshold, Fallback, Offset extends Literal {}

one sig ReadX1, ReadX2 extends Read {} { source = X }
one sig IsSmall extends Less {} { left = ReadX1 and right = Threshold }
one sig Shifted extends Add {} { left = ReadX2 and right = Offset }
one sig GiveUp extends Throw {} { operand = Fallback }
one sig Store extends Assign {} { target = Y and operand = Shifted }
one sig Guard extends If {} { operand = IsSmall and yes = GiveUp and otherwise = Store }
one sig Nothing extends Skip {}
one sig Sketch extends Try {} { body = ?(Guarded)[Guard, Store] and handler = Nothing and caught = Y }

fun floor: Int { ?(Raised)[3, 0] }

pred correct {
  all x: 0 + 1 + 2 + 3 + 4 + 5 + 6 + 7 |
    ends[Sketch, X -> x + Y -> 0, X -> x + Y -> larger[minus[x, 2], floor], none]
}

run correct for 0 ?expect (Guarded)

// Two thresholds will do, since the branches agree where x - 2 is the floor.
run otherFilling {
  correct and not (Offset.number = -2 and Fallback.number = floor and Threshold.number in plus[floor, 2] + plus[floor, 3])
} for 0 expect 0
