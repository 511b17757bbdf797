; A loop moves units from one account to another, where each counts double.
; Find an invariant that shows the total when it ends.
(set-logic LIA)

(synth-inv balanced ((source Int) (target Int) (amount Int)))

(define-fun before ((source Int) (target Int) (amount Int)) Bool
  (and (>= amount 0) (= source amount) (= target 0)))

(define-fun step ((source Int) (target Int) (amount Int) (source! Int) (target! Int) (amount! Int)) Bool
  (and (> source 0) (= source! (- source 1)) (= target! (+ target 2)) (= amount! amount)))

(define-fun after ((source Int) (target Int) (amount Int)) Bool
  (=> (<= source 0) (= target (* 2 amount))))

(inv-constraint balanced before step after)

(check-synth)
