# A script: lists what each address in ARGV holds of the token that ARGV begins with.
token, *holders = ARGV
supply = Chain.call(token, :total_supply)
holders.each do |holder|
  balance = Chain.call(token, :balance_of, holder)
  puts format("%-6s %8d %6.2f%%", holder, balance, 100.0 * balance / supply)
end
