# case/in and case/when.
class Point
  attr_reader :x, :y
  def initialize(x, y) = (@x, @y = x, y)
  def deconstruct = [x, y]
  def deconstruct_keys(_) = { x: x, y: y }
end

def classify_message(message)
  case message.itself # mrbc 4.0.0 loses a plain variable here after the first hash pattern
  in { type: :order, lines: [{ sku:, count: Integer }, *] } then "order of #{sku}"
  in { type:, **rest } then "#{type} with #{rest}"
  end
end

def classify(value, limit = 10)
  case value
  in Hash then classify_message(value)
  in nil | true | false then "constant"
  in Integer => n if n > limit then "big #{n}"
  in ^limit then "the limit"
  in -3 | 0 then "not positive"
  in Integer | Float then "number"
  in String => text unless text.empty? then "text #{text}"
  in [] then "empty"
  in [Symbol => only] then "just #{only}"
  in [first, *, last] if first == last then "ring of #{first}"
  in [*, :needle, after, *] then "needle before #{after}"
  in [Integer => head, *tail] then "#{head} then #{tail}"
  else "unknown"
  end
end
[nil, 11, 10, -3, 2.5, "hi", [], [:a], [1, 2, 1], [:hay, :needle, 7, 8], [4, 5, 6],
 { type: :order, lines: [{ sku: "X1", count: 2 }] }, { type: :ping, id: 4 }].each { |value| puts classify(value) }

case Point.new(0, 5)
in [0, y] then puts "on the axis at #{y}"
end
case Point.new(2, 2)
in { x:, y: } if x == y then puts "diagonal"
end
{ name: "Ann", roles: [:admin] } => { name:, roles: [role] }
p name, role, (5 in Integer), ([1] in [String])
begin
  case 3
  in String then nil
  end
rescue NoMatchingPatternError => e
  p e
end

VOWELS = %w[a e i o u]
[0, 7, 42, "e", "x", :sym, [1], 3.0].each do |value|
  puts case value
       when 0, nil then "nothing"
       when 1..9 then "digit"
       when *VOWELS then "vowel"
       when String, Symbol then "name"
       when ->(other) { other.respond_to?(:each) } then "collection"
       else "other"
       end
end
