var sig Lit {}
run { always some Lit and eventually no Lit } for 2 but 1.. steps
