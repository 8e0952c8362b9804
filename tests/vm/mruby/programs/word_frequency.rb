# Strings, hashes with defaults, sorting by several keys.
TEXT = <<~END
  It was the best of times, it was the worst of times,
  it was the age of wisdom, it was the age of foolishness;
    it was the epoch of belief.
END

words = TEXT.downcase.delete("^a-z \n").split
counts = Hash.new(0)
words.each { |word| counts[word] += 1 }
counts.sort_by { |word, count| [-count, word] }.first(6).each do |word, count|
  puts "#{word.ljust(8)}#{'#' * count} #{(100.0 * count / words.size).round(1)}%"
end
p counts == words.tally, counts.key(2), counts.count { |_, n| n == 1 }, counts.values.minmax
p words.uniq.group_by(&:size).transform_values(&:sort).select { |size, _| size > 4 }
p words.each_cons(2).map { |a, b| "#{a} #{b}" }.tally.max_by { |_, n| n }
puts TEXT.lines.map { |line| line.strip.split.map(&:capitalize).join(" ") }
p words.uniq.group_by { |word| word.chars.sort.join }.size
p TEXT.count("aeiou"), TEXT.index("age"), TEXT.rindex("it"), TEXT[7, 8], TEXT[-8..-2]
p "hello".tr("a-y", "b-z"), "aaabbb  c".squeeze, "Hello".swapcase, "title".center(11, "=-")
p "a-b_c".gsub("-") { |dash| dash * 2 }.sub("_", '<\0>'), "x=1;y=2".split(";").to_h { |pair| pair.split("=") }
p "Az".succ, "zz99".succ, "tab\there \"quoted\" é".inspect.size, "%-6s|%6.2f|%04x" % ["id", 3.14159, 255]
line = +""
words.first(12).each do |word|
  if line.size + word.size > 20
    puts line.rstrip
    line.clear
  end
  line << word << " "
end
puts line.chomp(" ")
