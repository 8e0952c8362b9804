# From mruby_differential --record. It is compiled after the prelude in sample_calls.py.
show(Rational(-1, 3)) { |it| it.__send__(:"<", -2)  }
show(Rational(7, 2)) { |it| it.__send__(:"<=", 1) { |a| break see(a) } }
show(Rational(-1, 3)) { |it| it.__send__(:">", Rational(0)) { |a, b| see([a, b]) } }
show(Rational(-1, 3)) { |it| it.__send__(:">=", 3.0) { |*a| see(a).size } }
show(Rational(-1, 3)) { |it| it.__send__(:"==", {}) { |a| see(a); $seen.size.odd? } }
show(Rational(-1, 3)) { |it| it.__send__(:"between?", 5, 3) { |a| see(a) } }
show(Rational(-1, 3)) { |it| it.__send__(:"clamp", 1234.5678) { |a, b| see([a, b]) } }
show(Rational(-1, 3)) { |it| it.__send__(:"+@") { |*a| see(a).size } }
show(Rational(-1, 3)) { |it| it.__send__(:"eql?", 10) { |a, b| see(0); b.to_s <=> a.to_s } }
show(Rational(7, 2)) { |it| it.__send__(:"-@") { |a| see(a); $seen.size.odd? } }
show(Rational(-1, 3)) { |it| it.__send__(:"abs") { |a| see(a); nil } }
show(Rational(-1, 3)) { |it| it.__send__(:"zero?") { |a| see(a); $seen.size.odd? } }
show(Rational(-1, 3)) { |it| it.__send__(:"nonzero?") { |a| see(a) } }
show(Rational(-1, 3)) { |it| it.__send__(:"positive?") { |a| see(a) } }
show(Rational(7, 2)) { |it| it.__send__(:"negative?") { |a| see(a); nil } }
show(Rational(-1, 3)) { |it| it.__send__(:"integer?") { |a| see(a); nil } }
show(Rational(-1, 3)) { |it| it.__send__(:"finite?") { |a| see(a); nil } }
show(Rational(-1, 3)) { |it| it.__send__(:"infinite?") { |a, b| see([a, b]) } }
show(Rational(-1, 3)) { |it| it.__send__(:"fdiv", 0.1)  }
show(Rational(-1, 3)) { |it| it.__send__(:"to_r") { |a, b| see([a, b]) } }
show(Rational(-1, 3)) { |it| it.__send__(:"+", -0.004) { |*a| see(a).size } }
show(Rational(-1, 3)) { |it| it.__send__(:"-", 1e17) { |a, b| see([a, b]) } }
show(Rational(-1, 3)) { |it| it.__send__(:"*", -2.5)  }
show(Rational(-1, 3)) { |it| it.__send__(:"/", 3.0) { |a| see(a) } }
show(Rational(-1, 3)) { |it| it.__send__(:"<=>", :a)  }
show(Rational(-1, 3)) { |it| it.__send__(:"to_f") { |a| see(a) } }
show(Rational(-1, 3)) { |it| it.__send__(:"quo", 0.1)  }
show(Rational(-1, 3)) { |it| it.__send__(:"numerator") { |a| see(a); $seen.size.odd? } }
show(Rational(-1, 3)) { |it| it.__send__(:"denominator") { |a| see(a); $seen.size.odd? } }
show(Rational(-1, 3)) { |it| it.__send__(:"to_i") { |a| see(a) } }
show(Rational(0)) { |it| it.__send__(:"**", -0.004)  }
show(Rational(-1, 3)) { |it| it.__send__(:"to_s")  }
show(Rational(-1, 3)) { |it| it.__send__(:"inspect") { |a| see(a).to_s.size > 1 } }
