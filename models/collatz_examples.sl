; One step of the Collatz sequence, from examples alone. This file is in version 1 of the format.
(set-logic BV)

(define-fun half ((n (BitVec 16))) (BitVec 16) (bvlshr n #x0001))
(define-fun is-zero ((n (BitVec 16))) Bool (= n #x0000))

(synth-fun next ((n (BitVec 16))) (BitVec 16)
  ((Start (BitVec 16) (n #x0001 (half Start) (bvadd Start Start) (bvand Start Start) (ite Test Start Start)))
   (Test Bool ((is-zero Start)))))

(constraint (= (next #x0001) #x0004))
(constraint (= (next #x0006) #x0003))
(constraint (= (next #x0007) #x0016))
(constraint (= (next #x0010) #x0008))
(constraint (= (next #x001b) #x0052))
(constraint (= (next #x0052) #x0029))
(constraint (= (next #x0061) #x0124))
(constraint (= (next #x0368) #x01b4))
(constraint (= (next #x0a35) #x1ea0))

(check-synth)
