# A stack machine and an order workflow: symbols, case and send.
class Machine
  Halt = Class.new(StandardError)

  def initialize(source)
    @program = source.split(";").map { |line| line.split.then { |name, *operands| [name.to_sym, *operands.map(&:to_i)] } }
    @stack, @memory, @counter = [], Hash.new(0), 0
  end

  def run
    loop do
      name, *operands = @program.fetch(@counter) { raise StopIteration }
      @counter += 1
      %i[+ - * >].include?(name) ? binary(name) : __send__(:"do_#{name}", *operands)
    end
    @stack
  end

  private

  def pop = @stack.pop || raise(Halt, "empty stack at #{@counter - 1}")
  def binary(name) = pop.then { |right| @stack << pop.send(name, right) }
  def do_push(value) = @stack.push(value)
  def do_load(slot) = @stack.push(@memory[slot])
  def do_store(slot) = @memory.store(slot, pop)
  def do_if(target) = (@counter = target if @stack.pop)
end
p Machine.new("push 1;store 0;push 25;store 1;load 0;load 1;*;store 0;load 1;push 1;-;store 1;load 1;push 0;>;if 4;load 0").run
["push 1;+", "fly"].each do |source|
  Machine.new(source).run
rescue Machine::Halt, NoMethodError => e
  puts "#{e.class}: #{e.message}"
end

module Workflow
  MOVES = { draft: { submit: :review }, review: { approve: :live, reject: :draft }, live: {} }.freeze
  $moves = 0

  def self.follow(*events)
    [:draft, *events].inject do |state, event|
      $moves += 1
      MOVES[state][event] or break "cannot #{event} in #{state.inspect}"
    end
  end
end
p Workflow.follow(:submit, :reject, :submit, :approve), Workflow.follow(:submit, :submit), $moves, $unset
p :a <=> :b, :abc.size, :"two words", :a.upcase, "x".to_sym.equal?(:x), %i[b a].sort, { "a b": 1, c?: 2 }
puts (1..15).map { |n| [("Fizz" if n % 3 == 0), ("Buzz" if n % 5 == 0)].join.then { |word| word.empty? ? n : word } }.join(" ")
