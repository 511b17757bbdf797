// `Guest` is static, but varies with its only child.
abstract sig Person {}
some sig Host extends Person {}
abstract sig Guest extends Person {}
var lone sig Visitor extends Guest {}

run apartAtFirst { some Host & Guest } expect 0
run togetherLater { eventually some Host & Guest } expect 1
run onlyItsChild { some Guest and no Visitor } expect 0
run leaves { some Visitor and after no Visitor } expect 1
