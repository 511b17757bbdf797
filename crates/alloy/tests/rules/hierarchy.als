abstract sig Animal {}
sig Cat, Dog extends Animal {}
sig Puppy extends Dog {}
one sig Rex extends Dog {}
lone sig Tom extends Cat {}
some sig Bowl {}
sig Pet in Cat + Puppy {}
sig Known = Tom + Rex {}
one sig Best in Animal { bowl: one Bowl }
abstract sig Childless {}

check covered { Animal = Cat + Dog } expect 0
check siblingsApart { no Cat & Dog and Rex not in Puppy } expect 0
check parentHasOwnAtoms { Dog = Puppy + Rex } expect 1
check childrenInside { Puppy in Dog } expect 0
check multiplicities { one Rex and lone Tom and some Bowl and one Best and one bowl } expect 0
run noTom { no Tom } expect 1
check subsetInside { Pet in Cat + Puppy } expect 0
run subsetSpansParents { some Pet & Cat and some Pet & Puppy } expect 1
check exactSubset { Known = Tom + Rex } expect 0
run abstractAlone { some Childless } expect 1
check univIsLive { univ = Animal + Bowl + Childless + Int } expect 0
check idenIsLive { iden.univ = univ } expect 0
