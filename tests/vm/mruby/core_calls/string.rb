# From mruby_differential --record. It is compiled after the prelude in sample_calls.py.
show("  a b\t c \n") { |it| it.__send__(:"<", "lo") { |a| see(a); nil } }
show("Hello World") { |it| it.__send__(:"<=", "Hello World") { |a, b| see([a, b]) } }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:">", " ") { |a| see(a); nil } }
show("Hello World") { |it| it.__send__(:">=", "a-z") { |a, b| see([a, b]) } }
show("  a b\t c \n") { |it| it.__send__(:"==", 2) { |a, b| see(0); b.to_s <=> a.to_s } }
show("a,b,,c,,") { |it| it.__send__(:"between?", "l", 5)  }
show(",") { |it| it.__send__(:"clamp", "a") { |a| see(a); $seen.size.odd? } }
show("a-z") { |it| it.__send__(:"replace", "Hello World") { |*a| see(a).size } }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"clear") { |a| break see(a) } }
show("  a b\t c \n") { |it| it.__send__(:"size") { |a| see(a).to_s.size > 1 } }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"length")  }
show("  a b\t c \n") { |it| it.__send__(:"bytesize") { |a| break see(a) } }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"empty?") { |a, b| see([a, b]) } }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"ascii_only?") { |a| see(a); $seen.size.odd? } }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"eql?", Integer)  }
show("\n") { |it| it.__send__(:"<=>", (2...2)) { |a, b| see([a, b]) } }
show("é\0") { |it| it.__send__(:"+", "a-z") { |a| see(a); nil } }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"*", 1) { |a, b| see(0); b.to_s <=> a.to_s } }
show("é\0") { |it| it.__send__(:"%", -1)  }
show("Hello World") { |it| it.__send__(:"<<", 3) { |a, b| see([a, b]) } }
show("Hello World") { |it| it.__send__(:"concat", 16) { |a| break see(a) } }
show("l") { |it| it.__send__(:"append_as_bytes", " ") { |a, b| see([a, b]) } }
show("a,b,,c,,") { |it| it.__send__(:"prepend", "Hello World")  }
show("l") { |it| it.__send__(:"[]", "Hello World") { |a| see(a).to_s.size > 1 } }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"slice", "Hello World")  }
show("Hello World") { |it| it.__send__(:"byteslice", (1..-1)) { |a, b| see(0); b.to_s <=> a.to_s } }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"bytesplice", (5..9), "a", (1..-1)) { |a| see(a).to_s.size > 1 } }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"slice!", "lo")  }
show("\\0!") { |it| it.__send__(:"setbyte", -2, 10) { |a| see(a); nil } }
show("é\0") { |it| it.__send__(:"chr")  }
show("Hello World") { |it| it.__send__(:"ord") { |a| see(a); nil } }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"to_s")  }
show("é\0") { |it| it.__send__(:"to_str") { |a, b| see([a, b]) } }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"b") { |a| see(a) } }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"+@") { |a, b| see([a, b]) } }
show("a,b,,c,,") { |it| it.__send__(:"-@")  }
show("é\0") { |it| it.__send__(:"to_sym") { |a, b| see(0); b.to_s <=> a.to_s } }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"intern")  }
show("a-z") { |it| it.__send__(:"to_i") { |a| break see(a) } }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"hex")  }
show("Hello World") { |it| it.__send__(:"oct") { |a| see(a); nil } }
show("é\0") { |it| it.__send__(:"to_f") { |a| see(a) } }
show("-1.5e2x") { |it| it.__send__(:"inspect") { |a| see(a); nil } }
show("a,b,,c,,") { |it| it.__send__(:"dump") { |a| see(a).to_s.size > 1 } }
show("a-z") { |it| it.__send__(:"unpack", "l") { |*a| see(a).size } }
show("lo") { |it| it.__send__(:"unpack1", "l") { |a| see(a).to_s.size > 1 } }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"upcase") { |a, b| see(0); b.to_s <=> a.to_s } }
show("  a b\t c \n") { |it| it.__send__(:"upcase!") { |a| see(a); $seen.size.odd? } }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"downcase")  }
show("é\0") { |it| it.__send__(:"downcase!") { |a| see(a).to_s.size > 1 } }
show("é\0") { |it| it.__send__(:"capitalize")  }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"capitalize!") { |a| see(a).to_s.size > 1 } }
show("é\0") { |it| it.__send__(:"swapcase") { |a| see(a) } }
show("  a b\t c \n") { |it| it.__send__(:"swapcase!") { |a, b| see([a, b]) } }
show("Hello World") { |it| it.__send__(:"strip")  }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"strip!") { |a| see(a); nil } }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"lstrip")  }
show("  a b\t c \n") { |it| it.__send__(:"lstrip!")  }
show("Hello World") { |it| it.__send__(:"rstrip")  }
show("  a b\t c \n") { |it| it.__send__(:"rstrip!") { |a| break see(a) } }
show("a,b,,c,,") { |it| it.__send__(:"chop") { |*a| see(a).size } }
show("  a b\t c \n") { |it| it.__send__(:"chop!")  }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"reverse")  }
show("  a b\t c \n") { |it| it.__send__(:"reverse!")  }
show("Hello World") { |it| it.__send__(:"delete_prefix", "\\0!")  }
show("é\0") { |it| it.__send__(:"delete_prefix!", "lo") { |a, b| see(0); b.to_s <=> a.to_s } }
show("é\0") { |it| it.__send__(:"delete_suffix", " ")  }
show("é\0") { |it| it.__send__(:"delete_suffix!", "lo")  }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"chomp") { |a| see(a).to_s.size > 1 } }
show("  a b\t c \n") { |it| it.__send__(:"chomp!", "\n") { |a| see(a).to_s.size > 1 } }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"casecmp", Integer) { |a, b| see([a, b]) } }
show("  a b\t c \n") { |it| it.__send__(:"casecmp?", "lo")  }
show("l") { |it| it.__send__(:"ljust", 2)  }
show("Hello World") { |it| it.__send__(:"center", 1) { |a| break see(a) } }
show("^l") { |it| it.__send__(:"tr!", "^l", "^l") { |a| see(a) } }
show("-1.5e2x") { |it| it.__send__(:"tr_s", "a", "")  }
show("lo") { |it| it.__send__(:"tr_s!", "12", " ")  }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"delete", "Hello World") { |a, b| see(0); b.to_s <=> a.to_s } }
show("^l") { |it| it.__send__(:"delete!", ",") { |a| see(a); $seen.size.odd? } }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"count", "lo") { |a| see(a); nil } }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"squeeze")  }
show("\\0!") { |it| it.__send__(:"squeeze!") { |a| see(a); $seen.size.odd? } }
show("a,b,,c,,") { |it| it.__send__(:"succ") { |a, b| see(0); b.to_s <=> a.to_s } }
show("  a b\t c \n") { |it| it.__send__(:"succ!") { |a| see(a); $seen.size.odd? } }
show("  a b\t c \n") { |it| it.__send__(:"next") { |a, b| see(0); b.to_s <=> a.to_s } }
show("é\0") { |it| it.__send__(:"next!")  }
show("12") { |it| it.__send__(:"upto", "\\0!")  }
show("12") { |it| it.__send__(:"sub", "") { |*a| see(a).size } }
show("-1.5e2x") { |it| it.__send__(:"sub!", "a-z") { |a| see(a); nil } }
show("a") { |it| it.__send__(:"gsub", "Hello World")  }
show("Hello World") { |it| it.__send__(:"gsub!", ",")  }
show("é\0") { |it| it.__send__(:"include?", "") { |a, b| see(0); b.to_s <=> a.to_s } }
show("-1.5e2x") { |it| it.__send__(:"index", "") { |a, b| see([a, b]) } }
show("é\0") { |it| it.__send__(:"byteindex", ",", 0)  }
show("Hello World") { |it| it.__send__(:"rindex", "lo", -2) { |a| see(a).to_s.size > 1 } }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"byterindex", "a-z") { |a| break see(a) } }
show("é\0") { |it| it.__send__(:"start_with?", "a-z", ",")  }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"end_with?") { |a, b| see([a, b]) } }
show("é\0") { |it| it.__send__(:"partition", "a-z")  }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"rpartition", ",")  }
show("a,b,,c,,") { |it| it.__send__(:"split") { |a| break see(a) } }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"each_char") { |a| see(a); $seen.size.odd? } }
show("é\0") { |it| it.__send__(:"chars")  }
show("^l") { |it| it.__send__(:"each_byte")  }
show("lo") { |it| it.__send__(:"bytes")  }
show("  a b\t c \n") { |it| it.__send__(:"each_codepoint") { |a| see(a); nil } }
show("one\ntwo\r\n\n\nx") { |it| it.__send__(:"codepoints")  }
show("é\0") { |it| it.__send__(:"each_line")  }
show("é\0") { |it| it.__send__(:"lines")  }
