// Two programs in which a secret is true under the option A and false otherwise. All their variants are run at once.
open lib/imp

?dim A

one sig X, Y extends Variable {}
one sig Zero, One, Secret, Code, Costly extends Literal {}
one sig ReadY1, ReadY2 extends Read {} { source = Y }
one sig Nothing1, Nothing2 extends Skip {}

fact literals {
  Zero.number = 0 and One.number = 1 and Code.number = 7
  Secret.number = ?(A)[1, 0]
  Costly.number = ?(A)[1, 2]
}

// x := 0; y := secret; if y then x := 1
one sig ClearX extends Assign {} { target = X and operand = Zero }
one sig AskSecret1, AskSecret2 extends Assign {} { target = Y and operand = Secret }
one sig SetX extends Assign {} { target = X and operand = One }
one sig MaybeSetX extends If {} { operand = ReadY1 and yes = SetX and otherwise = Nothing1 }
one sig AskThenSet extends Sequence {} { earlier = AskSecret1 and later = MaybeSetX }
one sig Assigning extends Sequence {} { earlier = ClearX and later = AskThenSet }

// y := secret; if y then throw 7; x := costly
one sig Fail extends Throw {} { operand = Code }
one sig MaybeFail extends If {} { operand = ReadY2 and yes = Fail and otherwise = Nothing2 }
one sig Compute extends Assign {} { target = X and operand = Costly }
one sig FailOrCompute extends Sequence {} { earlier = MaybeFail and later = Compute }
one sig Throwing extends Sequence {} { earlier = AskSecret2 and later = FailOrCompute }

// Both variables start with a value that neither program assigns.
pred gives[program: Statement, x, error: lone Int] {
  some y: Int | ends[program, Variable -> -1, X -> x + Y -> y, error]
}

run xEndsAsOne { gives[Assigning, 1, none] } for 0 ?expect (A)
run xEndsAsZero { gives[Assigning, 0, none] } for 0 ?expect (!A)
check xFollowsTheChoice { all x: Int | gives[Assigning, x, none] implies x = ?(A)[1, 0] } for 0 expect 0

// The exception stops its own variant before x is assigned, and leaves the other alone.
run throwsAndSkipsTheRest { gives[Throwing, -1, 7] } for 0 ?expect (A)
run xEndsAsTwo { gives[Throwing, 2, none] } for 0 ?expect (!A)
run xEndsAsOneAfterAll { some error: lone Int | gives[Throwing, 1, error] } for 0 expect 0
