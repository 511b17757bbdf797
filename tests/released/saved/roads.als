// For a partial instance with more atoms than the scope.
sig Town { road: set Town, name: lone String, size: lone Int }
one sig Capital in Town {}

run { Town in Capital.*road } for 2
