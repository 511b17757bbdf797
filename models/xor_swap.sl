; Swap two registers with no third one: three assignments, synthesised together.
(set-logic BV)

(define-sort Word () (_ BitVec 128))

(synth-fun first ((p Word) (q Word)) Word ((E Word)) ((E Word (p q (bvand E E) (bvor E E) (bvxor E E)))))
(synth-fun second ((p Word) (q Word)) Word ((E Word)) ((E Word (p q (bvand E E) (bvor E E) (bvxor E E)))))
(synth-fun third ((p Word) (q Word)) Word ((E Word)) ((E Word (p q (bvand E E) (bvor E E) (bvxor E E)))))

(declare-var x Word)
(declare-var y Word)

(constraint
  (let ((x1 (first x y)))
    (let ((y1 (second x1 y)))
      (and (= y1 x) (= (third x1 y1) y)))))

(check-synth)
