one sig Counter { var value: Int }
fact { Counter.value = 0 and always Counter.value' in Counter.value + plus[Counter.value, 1] }
check { always Counter.value < 12 } for 5 Int
