# From mruby_differential --record. It is compiled after the prelude in sample_calls.py.
show((-3**45)) { |it| it.__send__(:"<", 1e17) { |a| see(a) } }
show((-3**45)) { |it| it.__send__(:"<=", 3)  }
show(255) { |it| it.__send__(:">", 10) { |*a| see(a).size } }
show((-3**45)) { |it| it.__send__(:">=", 1e17) { |a, b| see([a, b]) } }
show((-3**45)) { |it| it.__send__(:"==", 1) { |a| see(a) } }
show((2**64)) { |it| it.__send__(:"between?", 3, 1) { |a| break see(a) } }
show(255) { |it| it.__send__(:"clamp", 1e-7) { |a, b| see([a, b]) } }
show((-3**45)) { |it| it.__send__(:"+@")  }
show((-3**45)) { |it| it.__send__(:"eql?", 16)  }
show(255) { |it| it.__send__(:"-@") { |a| see(a); nil } }
show(255) { |it| it.__send__(:"abs") { |a, b| see(0); b.to_s <=> a.to_s } }
show(-1234) { |it| it.__send__(:"zero?") { |a| see(a); nil } }
show(-7) { |it| it.__send__(:"nonzero?") { |a, b| see(0); b.to_s <=> a.to_s } }
show((-3**45)) { |it| it.__send__(:"positive?") { |a| see(a) } }
show(255) { |it| it.__send__(:"negative?") { |a| see(a); nil } }
show((2**64)) { |it| it.__send__(:"integer?")  }
show((-3**45)) { |it| it.__send__(:"finite?")  }
show(-1234) { |it| it.__send__(:"infinite?") { |a| see(a).to_s.size > 1 } }
show((2**64)) { |it| it.__send__(:"fdiv", -1) { |a| see(a); nil } }
show((-3**45)) { |it| it.__send__(:"to_r")  }
show((-3**45)) { |it| it.__send__(:"+", 3)  }
show((-3**45)) { |it| it.__send__(:"-", 0.0)  }
show((2**64)) { |it| it.__send__(:"*", 0) { |a, b| see([a, b]) } }
show(-1) { |it| it.__send__(:"/", 1e-7)  }
show((2**64)) { |it| it.__send__(:"<=>", -0.004)  }
show((-3**45)) { |it| it.__send__(:"to_f")  }
show((-3**45)) { |it| it.__send__(:"step", 1e17)  }
show(-1234) { |it| it.__send__(:"to_i") { |a| see(a); $seen.size.odd? } }
show((-3**45)) { |it| it.__send__(:"to_int") { |a, b| see(0); b.to_s <=> a.to_s } }
show(-1234) { |it| it.__send__(:"%", 0.1) { |a, b| see(0); b.to_s <=> a.to_s } }
show(-1234) { |it| it.__send__(:"modulo", -1)  }
show(10) { |it| it.__send__(:"divmod", 1234.5678) { |a| break see(a) } }
show(-1234) { |it| it.__send__(:"div", 5) { |a| see(a); $seen.size.odd? } }
show((-3**45)) { |it| it.__send__(:"ceildiv", 5) { |a, b| see([a, b]) } }
show(0) { |it| it.__send__(:"remainder", -0.004) { |a, b| see(0); b.to_s <=> a.to_s } }
show(-1) { |it| it.__send__(:"quo", 1234.5678) { |a| break see(a) } }
show((2**64)) { |it| it.__send__(:"**", 5) { |a| break see(a) } }
show(-7) { |it| it.__send__(:"pow", -7)  }
show((2**64)) { |it| it.__send__(:"&", -2) { |a| see(a); nil } }
show((-3**45)) { |it| it.__send__(:"|", 1)  }
show((-3**45)) { |it| it.__send__(:"^", 5)  }
show((-3**45)) { |it| it.__send__(:"allbits?", 1)  }
show(255) { |it| it.__send__(:"anybits?", 2) { |a| see(a); $seen.size.odd? } }
show((2**64)) { |it| it.__send__(:"nobits?", 16) { |a, b| see([a, b]) } }
show((-3**45)) { |it| it.__send__(:"~") { |a| see(a); nil } }
show(2) { |it| it.__send__(:"<<", 1234.5678)  }
show(255) { |it| it.__send__(:">>", -7) { |*a| see(a).size } }
show((-3**45)) { |it| it.__send__(:"succ")  }
show((-3**45)) { |it| it.__send__(:"next")  }
show((2**64)) { |it| it.__send__(:"even?") { |a, b| see([a, b]) } }
show((-3**45)) { |it| it.__send__(:"odd?") { |a| see(a); $seen.size.odd? } }
show((2**64)) { |it| it.__send__(:"bit_length")  }
show((-3**45)) { |it| it.__send__(:"size") { |a| see(a) } }
show(255) { |it| it.__send__(:"gcd", 0) { |a| see(a); nil } }
show(-1234) { |it| it.__send__(:"lcm", 10) { |a| see(a).to_s.size > 1 } }
show((2**64)) { |it| it.__send__(:"digits")  }
show((-3**45)) { |it| it.__send__(:"round", -7) { |a, b| see(0); b.to_s <=> a.to_s } }
show((2**64)) { |it| it.__send__(:"floor") { |a| see(a); $seen.size.odd? } }
show((-3**45)) { |it| it.__send__(:"ceil", -1) { |a, b| see([a, b]) } }
show((-3**45)) { |it| it.__send__(:"truncate") { |*a| see(a).size } }
show((2**64)) { |it| it.__send__(:"to_s")  }
show(-1234) { |it| it.__send__(:"inspect")  }
show(255) { |it| it.__send__(:"chr") { |a| see(a); nil } }
show((-3**45)) { |it| it.__send__(:"times")  }
show((-3**45)) { |it| it.__send__(:"upto", 10)  }
show(16) { |it| it.__send__(:"downto", 10) { |*a| see(a).size } }
