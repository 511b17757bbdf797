-- Two hundred atoms: a tree of teams, and people who each belong to one.
open util/ordering[Team] as teams
open util/ordering[Person] as people
sig Team { within: lone Team }
sig Person { team: one Team }

fact {
  no teams/first.within
  all t: Team - teams/first | one t.within and t.within in t.teams/prevs
  all t: Team | lone within.t or one within.t - teams/min[within.t]
  people/first.team = teams/first
  all p: Person - people/last | p.people/next.team = (p.team = teams/last => teams/first else p.team.teams/next)
}
run Company {} for 40 Team, 160 Person
