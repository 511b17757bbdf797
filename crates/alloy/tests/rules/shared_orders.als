open util/ordering[Late] as z
open util/ordering[Early] as y
open util/ordering[Whole] as b
open util/ordering[Before] as a
open util/ordering[Other] as c
open util/ordering[After] as d
open util/ordering[Only] as e
open util/ordering[Part] as f
abstract sig Only {}
sig Child extends Only {}
sig Part in Only {}
sig Item, Whole, Other {}
sig Late, Early in Item {}
sig Before in Whole {}
sig After in Other {}

check firstNameIsFilled { #Early = 3 } expect 0
run laterNameIsFree { Late != Item } expect 1
check subsetBeforeItsParent { Before = Whole } expect 0
run subsetAfterItsParent { After != Other } expect 1
run parentOfOneChildCounts { Part != Only } expect 1
