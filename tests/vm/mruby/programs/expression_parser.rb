# A tokenizer, a recursive-descent parser and an evaluator that matches patterns.
class Parser
  class Error < StandardError; end
  PRECEDENCE = { "+" => 1, "-" => 1, "*" => 2, "/" => 2, "^" => 3 }.freeze

  def initialize(source)
    @tokens = source.delete(" ").chars.chunk_while { |a, b| digit?(a) && digit?(b) }.map(&:join)
  end

  def parse
    expression(1).tap { raise Error, "unexpected #{@tokens.first.inspect}" unless @tokens.empty? }
  end

  private

  def digit?(character) = ("0".."9").cover?(character) || character == "."

  def expression(least)
    left = atom
    while (level = PRECEDENCE[@tokens.first]) && level >= least
      operator = @tokens.shift
      left = [operator.to_sym, left, expression(operator == "^" ? level : level + 1)]
    end
    left
  end

  def atom
    case token = @tokens.shift
    when nil then raise Error, "unexpected end"
    when "(" then expression(1).tap { @tokens.shift == ")" or raise Error, "missing )" }
    when "-" then [:negate, atom]
    when "a".."z" then [:variable, token]
    else token.include?(".") ? token.to_f : Integer(token)
    end
  end
end

def evaluate(tree, names)
  case tree
  in Integer | Float then tree
  in [:variable, name] then names.fetch(name)
  in [:negate, inner] then -evaluate(inner, names)
  in [:^, base, power] then evaluate(base, names)**evaluate(power, names)
  in [operator, left, right] then evaluate(left, names).send(operator, evaluate(right, names))
  end
end

["1 + 2 * 3", "2^3^2 - x", "-(7) / 2", "1.5 * (x + 0.1)", "2^100", "1 / 0", "(1", "y + 1", "3 $", "$"].each do |source|
  tree = Parser.new(source).parse
  puts "#{source} => #{tree} = #{evaluate(tree, 'x' => 12)}"
rescue Parser::Error, ZeroDivisionError, KeyError, ArgumentError => e
  puts "#{source} => #{e.class}: #{e.message}"
end
