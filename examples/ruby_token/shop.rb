# Sells the tokens that it holds for the ledger's own currency.
class Shop
  SOLD_OUT = 1
  NOT_THE_PUBLISHER = 2

  def init(token, price)
    only_publisher
    Chain.put("offer", { token: token, price: price })
  end

  def stock = Chain.call(offer[:token], :balance_of, Chain.address)

  def buy(amount)
    Chain.abort(SOLD_OUT, "only #{stock} are left") if amount > stock
    Chain.receive(amount * offer[:price])
    Chain.call(offer[:token], :transfer, Chain.sender, amount)
    Chain.emit(:Sale, buyer: Chain.sender, amount: amount, height: Chain.height)
  end

  def withdraw
    only_publisher
    Chain.balance.tap { |takings| Chain.transfer(Chain.publisher, takings) }
  end

  def address = Chain.address

  private

  def offer = @offer ||= Chain.get("offer")

  def only_publisher
    Chain.abort(NOT_THE_PUBLISHER, "only the publisher may do this") unless Chain.sender == Chain.publisher
  end
end
