# Struct, Data, Set, and values as hash keys.
Item = Struct.new(:sku, :price, :count) do
  def total = price * count
end
Options = Struct.new(:currency, :tax, keyword_init: true)
Money = Data.define(:cents, :currency) do
  def +(other) = Money.new(cents + other.cents, currency)
  def to_s = format("%d.%02d %s", *cents.divmod(100), currency)
end

items = [["bolt", 15, 400], ["nut", 5, 1000], ["gear", 1250, 3]].map { |row| Item.new(*row) }
options = Options.new(currency: "EUR", tax: 19)
items[0].count -= 50
items[1][:price] += 1
p items.first, items.max_by(&:total).to_h, items.map(&:to_a).transpose, options, Item.members
p Item.new("a", 1) == Item.new("a", 1), Item.new("a").count, items[2].values_at(0, -1)
items.last.each_pair { |name, value| print name, "=", value, " " }
puts
sum = items.map { |item| Money.new(cents: item.total, currency: options.currency) }.inject(:+)
puts sum, "#{sum}", sum.inspect, sum.frozen?, sum == Money.new(sum.cents, "EUR")
[-> { Item.new(1, 2, 3, 4) }, -> { items[0][:size] }, -> { Money.new(cents: 1) }, -> { sum.cents = 1 }].each do |bad|
  bad.call
rescue => e
  puts "#{e.class}: #{e.message}"
end

class Shelf
  attr_reader :aisle, :level
  def initialize(aisle, level) = (@aisle, @level = aisle, level)
  def ==(other) = other.is_a?(Shelf) && [aisle, level] == [other.aisle, other.level]
  alias eql? ==
  def hash = [aisle, level].hash
  def inspect = "#{aisle}#{level}"
end
places = { Shelf.new("A", 1) => "bolt", Item.new("x") => 1, [1, "a"] => 2, 1.0 => :float, 1 => :integer }
p places[Shelf.new("A", 1)], places[Shelf.new("A", 2)], places[Item.new("x")], places[[1, "a"]], places[1]
p [Shelf.new("A", 1), Shelf.new("B", 1), Shelf.new("A", 1)].uniq, [Shelf.new("A", 1)] - [Shelf.new("A", 1)]

stocked, ordered = Set.new(items.map(&:sku)), Set["nut", "axle"]
p (stocked & ordered).to_a, (stocked | ordered).sort, (stocked - ordered).sort, stocked.superset?(Set["nut"])
key = +"name"
table = { key => 1 }
key << "!"
p table, table.keys.first.frozen?
