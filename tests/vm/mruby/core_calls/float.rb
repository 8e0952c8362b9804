# From mruby_differential --record. It is compiled after the prelude in sample_calls.py.
show(Float::INFINITY) { |it| it.__send__(:"<", 1234.5678)  }
show(1e17) { |it| it.__send__(:"<=", 1e-7)  }
show(1234.5678) { |it| it.__send__(:">", 0.1)  }
show(Float::INFINITY) { |it| it.__send__(:">=", 3.0) { |*a| see(a).size } }
show(1234.5678) { |it| it.__send__(:"==", 1) { |a, b| see(0); b.to_s <=> a.to_s } }
show(1234.5678) { |it| it.__send__(:"between?", 0.1, 0.0)  }
show(1e-7) { |it| it.__send__(:"clamp", 0.0, 16)  }
show(1234.5678) { |it| it.__send__(:"+@") { |a| see(a) } }
show(1234.5678) { |it| it.__send__(:"eql?", 1)  }
show(1234.5678) { |it| it.__send__(:"-@") { |a| see(a); $seen.size.odd? } }
show(1234.5678) { |it| it.__send__(:"abs") { |a| see(a).to_s.size > 1 } }
show(-0.004) { |it| it.__send__(:"zero?") { |a| break see(a) } }
show(1234.5678) { |it| it.__send__(:"nonzero?")  }
show(Float::INFINITY) { |it| it.__send__(:"positive?") { |a, b| see(0); b.to_s <=> a.to_s } }
show(1234.5678) { |it| it.__send__(:"negative?") { |a| see(a); nil } }
show(1234.5678) { |it| it.__send__(:"integer?") { |a, b| see([a, b]) } }
show(Float::INFINITY) { |it| it.__send__(:"finite?")  }
show(1234.5678) { |it| it.__send__(:"infinite?") { |a| see(a).to_s.size > 1 } }
show(1234.5678) { |it| it.__send__(:"fdiv", 3)  }
show(-0.004) { |it| it.__send__(:"to_r")  }
show(Float::INFINITY) { |it| it.__send__(:"+", 1) { |a, b| see([a, b]) } }
show(1234.5678) { |it| it.__send__(:"-", 1) { |a, b| see([a, b]) } }
show(-0.004) { |it| it.__send__(:"*", -2.5)  }
show(1234.5678) { |it| it.__send__(:"/", 5) { |a| see(a); $seen.size.odd? } }
show(1234.5678) { |it| it.__send__(:"<=>", 0) { |a| see(a); nil } }
show(1234.5678) { |it| it.__send__(:"to_f") { |a| break see(a) } }
show(1e-7) { |it| it.__send__(:"step")  }
show(1e-7) { |it| it.__send__(:"quo", 3) { |a| see(a) } }
show(1234.5678) { |it| it.__send__(:"**", 3)  }
show(Float::INFINITY) { |it| it.__send__(:"%", 1234.5678)  }
show(1234.5678) { |it| it.__send__(:"modulo", -0.004)  }
show(1234.5678) { |it| it.__send__(:"divmod", -2)  }
show(1234.5678) { |it| it.__send__(:"remainder", -7) { |a| see(a); $seen.size.odd? } }
show(1e17) { |it| it.__send__(:"div", -2.5)  }
show(1e17) { |it| it.__send__(:"nan?") { |*a| see(a).size } }
show(1234.5678) { |it| it.__send__(:"to_i")  }
show(1e17) { |it| it.__send__(:"to_s") { |a, b| see(0); b.to_s <=> a.to_s } }
show(1e17) { |it| it.__send__(:"inspect")  }
show(Float::INFINITY) { |it| it.__send__(:"round", 16) { |*a| see(a).size } }
show(1234.5678) { |it| it.__send__(:"floor")  }
show(1e17) { |it| it.__send__(:"ceil") { |a, b| see([a, b]) } }
show(1e17) { |it| it.__send__(:"truncate", 0.1) { |a, b| see(0); b.to_s <=> a.to_s } }
