# Integers across the 64-bit boundary, and rationals.
factorial = (1..30).inject(:*)
fibonacci = Hash.new { |memo, n| memo[n] = n < 2 ? n : memo[n - 1] + memo[n - 2] }
p factorial, factorial.digits.sum, factorial.to_s(36), fibonacci[150], fibonacci[150].bit_length
p 2**64 - 1, -2**63, 9_223_372_036_854_775_807 + 1, (2**64).class, 2**64 / 2**60, (2**70) >> 68, 1 << 80
p 7.divmod(-2), -7 / 2, -7 % 3, 7.remainder(-3), (10**25).divmod(7), 10**20 == 100_000_000_000_000_000_000
p 3.pow(1000, 1_000_000_007), 1071.gcd(462), 21.lcm(6), Integer.sqrt(10**30), 7.ceildiv(2), 255.to_s(2), "ff".hex
p 0b1100 & 0b1010, 0b1100 | 3, 0b1100 ^ 5, ~5, -16 >> 2, 12.clamp(1, 10), 5.between?(1, 5), "123456789012345678901234".to_i
p (1..10).sum { |n| Rational(1, n) }, Rational(3, 4) * 2, Rational(1, 3) + 0.5, 0.75.to_r, 7.quo(21)

def primes_below(limit)
  sieve = Array.new(limit, true).fill(false, 0, 2)
  2.upto(Integer.sqrt(limit)) { |n| (n * n).step(limit - 1, n) { |multiple| sieve[multiple] = false } if sieve[n] }
  sieve.each_index.select { |n| sieve[n] }
end
primes = primes_below(500)
p primes.size, primes.last(3), primes.bsearch { |prime| prime >= 100 }

# The first digits of pi, by a spigot.
q, r, t, k, n, l = 1, 0, 1, 1, 3, 3
digits = ""
while digits.length < 40
  if 4 * q + r - t < n * t
    digits += n.to_s
    q, r, n = 10 * q, 10 * (r - n * t), 10 * (3 * q + r) / t - 10 * n
  else
    q, r, t, k, n, l = q * k, (2 * q + r) * l, t * l, k + 1, (q * (7 * k + 2) + r * l) / (t * l), l + 2
  end
end
puts digits.insert(1, ".")
hash = "txkiln".each_byte.inject(0xcbf29ce484222325) { |sum, byte| (sum ^ byte) * 0x100000001b3 % 2**64 }
puts hash.to_s(16)
