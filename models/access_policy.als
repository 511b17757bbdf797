// Synthesises a clinic's access policy from its requirements: first any valid one, then the most permissive.
// "Valid" ranges over every way to give roles to one person, and "most permissive" over every other policy.

enum Role { Doctor, Nurse, Pharmacist, Clerk }
enum Action { ReadChart, Prescribe, Dispense, Bill }

one sig Policy { grants: Role -> Action }

// The sets of roles that one person may hold.
pred compatible[roles: set Role] {
  Doctor + Pharmacist not in roles
  Clerk in roles implies roles = Clerk
}

pred valid[policy: Role -> Action] {
  // Everyone can do their job.
  Doctor -> (ReadChart + Prescribe) + Nurse -> ReadChart + Pharmacist -> Dispense + Clerk -> Bill in policy
  all roles: set Role when compatible[roles] | let allowed = roles.policy {
    // Nobody fills their own prescription.
    Prescribe + Dispense not in allowed
    // Whoever sends bills knows nothing of the patient's health.
    Bill in allowed implies no allowed & (ReadChart + Prescribe)
  }
}

// No grant can be added.
pred mostPermissive[policy: Role -> Action] {
  valid[policy]
  no wider: Role -> Action when policy in wider and wider != policy | valid[wider]
}

run someValidPolicy { valid[Policy.grants] } expect 1

run mostPermissivePolicy { mostPermissive[Policy.grants] } expect 1

// A nurse could also be a doctor, who prescribes.
check nursesNeverDispense { valid[Policy.grants] implies Nurse -> Dispense not in Policy.grants } expect 0

// Nothing forbids it, so every most permissive policy allows it.
check pharmacistsReadCharts {
  mostPermissive[Policy.grants] implies Pharmacist -> ReadChart in Policy.grants
} expect 0
