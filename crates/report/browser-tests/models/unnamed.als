sig A {}
run { #A = 1 }
run { #A = 2 }
run Three { #A = 3 }
