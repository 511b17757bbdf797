// Integers in a model have few bits, here four: -8 to 7. By default a case that overflows is left out, so it cannot
// give a false result. Run this again with `--overflow wrap` to see what 7 + 1 = -8 does to each command.

sig Account { balance: Int } { balance >= 0 }

check depositsNeverShrink {
  all account: Account, amount: Int | amount > 0 implies plus[account.balance, amount] > account.balance
} expect 0

check midpointIsBetween {
  all low, high: Int | 0 =< low and low =< high implies div[plus[low, high], 2] >= low
} expect 0

run negativeTotal { (sum account: Account | account.balance) < 0 } expect 0
