open util/ordering[Step] as steps_order
open util/ordering[Shape] as shapes
open util/ordering[Chosen] as chosen
enum Colour { Red, Green, Blue }
sig Step {}
sig Shape {}
sig Square extends Shape {}
sig Item {}
sig Chosen in Item {}
one sig Own { head: set Item, link: Item -> Item }

check orderedIsExact { #Step = 3 } expect 0
run orderNeedsAnAtom {} for 3 but 0 Step expect 0
run parentMayBeEmpty {} for 3 but 0 Shape expect 1
run childMayComeLast { shapes/last in Square and shapes/first not in Square } expect 1
run childMayComeFirst { shapes/first in Square and shapes/last not in Square } expect 1
check subsetIsOrdered { chosen/first.*(chosen/next) = Chosen } expect 0
check subsetIsFilled { #Chosen = 3 } expect 0
check enumFollowsText { Red.next = Green and Green.next = Blue and Red.lt[Blue] } expect 0
check predicateOnExpressions {
  pred/totalOrder[Item + none, Own.head, Own.link] implies (no Item or one Item - Item.(Own.link))
} expect 0
