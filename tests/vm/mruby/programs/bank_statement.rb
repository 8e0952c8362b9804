# Classes, custom exceptions, attribute methods and formatted columns.
class InsufficientFunds < StandardError
  attr_reader :shortfall
  def initialize(shortfall)
    @shortfall = shortfall
    super("short by #{shortfall} cents")
  end
end

class Account
  attr_reader :owner, :cents, :history
  @@opened = 0
  def self.opened = @@opened

  def initialize(owner, cents = 0)
    @owner, @cents, @history = owner, cents, []
    @@opened += 1
  end

  def deposit(amount, memo: "deposit")
    raise ArgumentError, "amount must be positive" unless amount.positive?
    record(amount, memo)
  end

  def withdraw(amount, memo: "withdrawal")
    raise InsufficientFunds.new(amount - cents) if amount > cents
    record(-amount, memo)
  end

  def to_s = "#{owner.capitalize.ljust(8, '.')}#{money(cents).rjust(12)}"

  private

  def record(change, memo)
    @cents += change
    history << { change:, memo: }
    self
  end

  def money(cents)
    whole, part = cents.divmod(100)
    "$#{whole.to_s.reverse.chars.each_slice(3).map(&:join).join(',').reverse}.#{'%02d' % part}"
  end
end

class Savings < Account
  RATE = 0.0375
  def accrue = deposit((cents * RATE / 12).round, memo: "interest")
  def withdraw(amount, memo: "early withdrawal") = super(amount + 150, memo: memo)
end

ann = Account.new("ann", 123_456_789).deposit(250).withdraw(1999, memo: "books")
bob = Savings.new("bob", 500_000)
3.times { bob.accrue }
bob.withdraw(10_000)
puts ann, bob
bob.history.each_with_index { |entry, i| printf("%2d. %-18s %+8d\n", i + 1, entry[:memo], entry[:change]) }
[-> { ann.withdraw(10**12) }, -> { ann.deposit(0) }, -> { ann.record(1, "") }, -> { ann.deposit }].each do |try|
  try.call
rescue InsufficientFunds => e
  puts "#{e.class}: #{e.message} (#{e.shortfall})"
rescue ArgumentError, NoMethodError => e
  p e
end
p Account.opened, Savings.ancestors.take(3), bob.is_a?(Account), bob.instance_of?(Account)
