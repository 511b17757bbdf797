// A chat in SUNNY. Anyone who has signed in may create or join a room, and the members of a room may post to it.
open lib/sunny

sig Room, Message extends Record {}
one sig Members, Messages, Author, Password extends Field {}
one sig CreateRoom, JoinRoom, Send extends Event {}

one sig OnlyMembersPost extends WritePolicy {} {
  guards = Messages
  admits = { client: Client, room: Room | some client.user & room.data[Members] }
}

one sig OwnPassword extends ReadPolicy {} {
  guards = Password
  shows = Stack -> user -> Value
}

// A filter: members who have not posted are invisible to the others.
one sig HideLurkers extends ReadPolicy {} {
  guards = Members
  shows = Stack -> { client: Client, room: Room, member: User | member in client.user + room.data[Messages].data[Author] }
}

pred createRoom[client: Client] { some room: Room | raises[client, CreateRoom, room, room -> Members -> client.user] }
pred joinRoom[client: Client] { some room: Room | raises[client, JoinRoom, none, room -> Members -> client.user] }
pred send[client: Client] {
  some room: Room, message: Message |
    raises[client, Send, message, room -> Messages -> message + message -> Author -> client.user]
}

fact behaviour {
  no Consulted
  // There may be empty rooms to begin with.
  no Message & Created and data in User -> Password -> Text
  always (idle or some client: Client | signIn[client] or createRoom[client] or joinRoom[client] or send[client])
}

pred posted { eventually some Room.data[Messages] }

// Three events make four states.
run postAfterJoining { posted and eventually Now.event = JoinRoom } for 2 but 5 Value, 4 steps expect 1
run postAfterCreating { posted and eventually Now.event = CreateRoom } for 2 but 5 Value, 4 steps expect 1
run postInTwoEvents { posted } for 2 but 5 Value, 3 steps expect 0
check noOtherShortestWay {
  posted implies (Now.event = SignIn; Now.event in JoinRoom + CreateRoom and some Now.event; Now.event = Send)
} for 2 but 5 Value, 4 steps expect 0

check passwordsArePrivate {
  always all client: Client, other: User - client.user | no read[client, other, Password]
} for 2 but 5 Value, 4 steps expect 0

run lurkerIsInvisible {
  eventually some client: user.User, room: Room | some room.data[Members] - read[client, room, Members]
} for 2 but 5 Value, 4 steps expect 1
