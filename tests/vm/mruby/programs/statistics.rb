# Floats: how they print, round and format, and Math.
samples = %w[2.5 3.75 1e1 0.125 7 4.4 9.99].map(&:to_f)
mean = samples.sum / samples.size
deviation = Math.sqrt(samples.sum { |x| (x - mean)**2 } / (samples.size - 1))
p mean, deviation, samples.sort[samples.size / 2], samples.minmax
p 0.1 + 0.2, 0.1 + 0.2 == 0.3, "0.3".to_f == 0.3, 1e15, 1e14, 1.5e-7, 100.0, -0.0, 1 / 3.0, 2.0**0.5, 1.05**10
p 2.5.round, -2.5.round, 3.14159.round(2), 3.999.floor(1), 1.001.ceil(2), -7.9.truncate, 1234.5.round(-2)
p 7.5.divmod(2), -7.5 % 2, 7.fdiv(2), 1 / 0.0, (0 / 0.0).nan?, 3.0 == 3, 3.0.eql?(3), 3.7.to_i, Float("1_000.5")
puts format("%.2f %.0f %.1f %8.3f|%-8.1f|%+.2e %g %g", 0.125, 2.5, 0.25, Math::PI, 2.0, 12345.678, 1e-5, 123456.0)
puts "%<name>s scored %<score>.1f%%" % { name: "Ann", score: 93.456 }
p Math.sin(1), Math.cos(Math::PI), Math.log(10), Math.log2(1024), Math.log10(0.001), Math.exp(2), Math.cbrt(27)
p Math.hypot(3, 4), Math.atan2(1, -1), Math.log(81, 3)
1.0.step(2.0, 0.25) { |x| print x, " " }
puts

def newton(guess, tolerance: 1e-12)
  100.times do |round|
    better = guess - yield(guess) / ((yield(guess + 1e-7) - yield(guess)) / 1e-7)
    return better.round(9), round if (better - guess).abs < tolerance
    guess = better
  end
end
p newton(1.0) { |x| x**3 - 2 * x - 5 }

balance = 10_000.0
payment = balance * 0.005 / (1 - 1.005**-6)
1.upto(5) do |month|
  balance -= payment - balance * 0.005
  puts "#{month}: #{'%9.2f' % payment} #{'%9.2f' % balance}"
end
begin
  Math.sqrt(-1)
rescue Math::DomainError => e
  puts e.message
end
