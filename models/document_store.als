// A document store with five conveniences and five safeguards, which make 1,024 designs. In which of them can a user
// without clearance read a secret item?
?dim NestedGroups
?dim DeepVetting
?dim Inheritance
?dim LabelledFolders
?dim Links
?dim LabelledLinks
?dim Delegation
?dim VettedDeputies
?dim Sharing
?dim CheckOnRead

sig Group { ?(NestedGroups) within: set Group }
sig User { groups: set Group, ?(Delegation) deputies: set User }
sig Item { owner: User, readers: set Group, folder: lone Item, ?(Links) link: lone Item }

sig Cleared in User {}
sig Secret in Item {}
?(Sharing) sig Shared in Item {}

fact structure {
  no item: Item | item in item.^folder
  ?(NestedGroups) { no group: Group | group in group.^within }
  ?(Links) { no item: Item | item in item.^link }
}

fun membership: User -> Group { ?(NestedGroups)[groups + groups.^within, groups] }

// What is enforced when rights are given out.
fact administration {
  Secret.owner in Cleared
  ?(DeepVetting)[membership, groups].(Secret.readers) in Cleared
  ?(LabelledFolders) { Secret.folder in Secret }
  ?(Links && LabelledLinks) { link.Secret in Secret }
  ?(Delegation && VettedDeputies) { Cleared.deputies in Cleared }
}

fun granted[user: User]: set Item {
  let identities = ?(Delegation)[user + ^deputies.user, user] |
    owner.identities + readers.(identities.membership) + ?(Sharing)[Shared, none]
}

// From an item to those that it opens.
fun opens: Item -> Item { ?(Inheritance)[~folder, none -> none] + ?(Links)[link, none -> none] }

pred canRead[user: User, item: Item] {
  item in granted[user].*opens
  ?(CheckOnRead) { item in Secret implies user in Cleared }
}

check secretsAreKept { all user: User, item: Secret | canRead[user, item] implies user in Cleared } for 6 ?expect (
  !CheckOnRead && (
    NestedGroups && !DeepVetting || Inheritance && !LabelledFolders || Links && !LabelledLinks
    || Delegation && !VettedDeputies || Sharing
  )
)
