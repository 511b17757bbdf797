; The median of three integers, from what it must satisfy rather than how to compute it.
(set-logic LIA)

(synth-fun median ((a Int) (b Int) (c Int)) Int
  ((Value Int) (Test Bool))
  ((Value Int (a b c (ite Test Value Value)))
   (Test Bool ((<= Value Value)))))

(define-fun count ((p Bool) (q Bool) (r Bool)) Int
  (+ (ite p 1 0) (ite q 1 0) (ite r 1 0)))

(declare-var x Int)
(declare-var y Int)
(declare-var z Int)

(constraint (let ((m (median x y z))) (>= (count (<= x m) (<= y m) (<= z m)) 2)))
(constraint (let ((m (median x y z))) (>= (count (>= x m) (>= y m) (>= z m)) 2)))

(check-synth)
