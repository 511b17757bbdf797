sig A {}

run literalBranchIsASet { (some A implies 1 else #A) > 0 } for 3 but 0 Int expect 0
run bothBranchesAreSets { (no none implies 1 else 2) > 0 } for 3 but 0 Int expect 0
run countedBranchIsANumber { (some A implies #A else 1) > 0 and no A } for 3 but 0 Int expect 1
run letKeepsTheNumber { (let x = 1 | x) > 0 } for 3 but 0 Int expect 1
