check { all x: Int | x <= x } for 32 Int
