# A toy chain with a Merkle tree and an auction. Its class takes the name of the host module.
def digest(text) = text.each_byte.inject(5381) { |sum, byte| (sum * 33 + byte) & 0xFFFFFFFF }.to_s(16).rjust(8, "0")

def merkle_root(leaves)
  return leaves.first || digest("") if leaves.size <= 1
  merkle_root(leaves.each_slice(2).map { |left, right = left| digest(left + right) })
end

class Chain
  Block = Struct.new(:height, :previous, :payments, :nonce) do
    def id = digest([height, previous, merkle_root(payments.map { |payment| digest(payment.inspect) }), nonce].join("|"))
  end
  attr_reader :blocks

  def initialize = @blocks = [Block.new(0, "", [], 0)]
  def valid? = blocks.each_cons(2).all? { |before, after| after.previous == before.id }

  def mine(*payments)
    block = Block.new(blocks.size, blocks.last.id, payments, 0)
    block.nonce += 1 until block.id.end_with?("0")
    blocks << block
  end

  def balances
    blocks.flat_map(&:payments).each_with_object(Hash.new(0)) do |payment, totals|
      totals[payment[:from]] -= payment[:amount] if payment[:from]
      totals[payment[:to]] += payment[:amount]
    end
  end
end

chain = Chain.new
chain.mine({ to: "ann", amount: 50 })
chain.mine({ from: "ann", to: "bob", amount: 20 }, { from: "bob", to: "cy", amount: 5 }, { to: "cy", amount: 1 })
chain.mine
chain.blocks.each { |block| puts "#{block.height} #{block.id} #{block.nonce}" }
p chain.balances, chain.valid?
chain.blocks[1].payments[0][:amount] = 5000
p chain.valid?

bids = { "ann" => 120, "bob" => 150, "cy" => 90 }
(winner, _), (_, price) = bids.sort_by { |_, bid| -bid }
puts "#{winner} pays #{price}, #{bids.select { |_, bid| bid < price }.keys.inspect} lost by far"
reserve_x, reserve_y = 10**24, 5 * 10**21
paid = 10**21 * 997 / 1000
p reserve_y * paid / (reserve_x + paid)
