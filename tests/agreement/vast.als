sig Place { route: Place -> Place }
run {} for 100000
