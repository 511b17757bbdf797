; Round a 64-bit address up to a multiple of 64 without a branch. The solver picks the constants.
(set-logic BV)

(define-sort Word () (_ BitVec 64))

(synth-fun align ((address Word)) Word
  ((E Word))
  ((E Word (address (Constant Word) (bvadd E E) (bvand E E)))))

(declare-var a Word)

(constraint (= ((_ extract 5 0) (align a)) #b000000))
(constraint (bvult (bvsub (align a) a) (_ bv64 64)))

(check-synth)
