sig A { name: lone String }
fun unused: String { "unused" }
fun used: String { "used" }

run noLiteralNoAtom { some String } expect 0
check literalsAreTheAtoms { String = "a" + used and "a" != used } expect 0
check scopePads { #String = 3 and some "a" } for 3 but exactly 3 String expect 0
check literalsOutgrowScope { #String = 2 and "a" != "b" } for 3 but exactly 1 String expect 0
