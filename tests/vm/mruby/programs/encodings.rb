# Serializing and encoding text by hand.
module Json
  ESCAPES = { '"' => '\"', "\\" => "\\\\", "\n" => '\n' }

  def self.write(value, indent = "")
    inner = indent + "  "
    case value
    when nil then "null"
    when String, Symbol then %("#{value.to_s.chars.map { |c| ESCAPES[c] || c }.join}")
    when Array then "[" + value.map { |item| write(item, indent) }.join(", ") + "]"
    when Hash then "{\n#{value.map { |key, item| "#{inner}#{write(key)}: #{write(item, inner)}" }.join(",\n")}\n#{indent}}"
    else value.to_s
    end
  end
end
puts Json.write({ name: "A \"quoted\"\nline", tags: [:x, 1.5, nil, true], nested: { deep: { n: 10**20 } } })

NUMERALS = { M: 1000, CM: 900, D: 500, CD: 400, C: 100, XC: 90, L: 50, XL: 40, X: 10, IX: 9, V: 5, IV: 4, I: 1 }
def roman(number)
  NUMERALS.each_with_object(String.new) do |(letters, worth), text|
    count, number = number.divmod(worth)
    text << letters.to_s * count
  end
end
p [4, 1994, 2026].map { |year| roman(year) }

def caesar(text, shift)
  text.each_char.map { |c| c.between?("a", "z") ? ((c.ord - 97 + shift) % 26 + 97).chr : c }.join
end
p caesar("attack at dawn!", 13), caesar(caesar("round trip", 5), -5)
p "aaabccdd".chars.chunk(&:itself).map { |c, run| "#{run.size}#{c}" }.join

def crc32(text)
  text.bytes.inject(0xFFFFFFFF) do |sum, byte|
    8.times.inject(sum ^ byte) { |bits, _| bits.odd? ? (bits >> 1) ^ 0xEDB88320 : bits >> 1 }
  end ^ 0xFFFFFFFF
end
puts "%08X" % crc32("123456789"), "%#b %o %5s|%-5s|%c" % [10, 64, :ab, nil, 65]
p ["Many hands"].pack("m0"), "TWFu".unpack1("m"), [1, 258, -2].pack("CnN").unpack("H*"), "é".bytes, "é".size, [233].pack("U")
p "a,b,,c,,".split(",", -1), " padded ".strip, "path/to/file.rb".rpartition("/"), "snake_case_name".split("_").map(&:capitalize).join
text = "hello world".dup
text[0] = "J"
text["world"] = "there"
text.slice!(-1)
p text, text.start_with?("Je", "x"), text.delete_suffix("ther"), ("a".."e").to_a.join, "07".upto("11").to_a, "b".casecmp?("B")
puts [1, [nil, [2]]], "a\n", :b, nil
$stdout.puts "through the stream"
print "no newline at the end"
