# include, prepend, extend, super, hooks and singletons.
module Audited
  def self.included(base) = base.extend(ClassMethods)

  module ClassMethods
    def audited = @audited ||= []
    def audit(*names) = audited.concat(names)
  end

  def describe() = "audited(#{super})"
end

module Shouting
  def describe() = super.upcase
end

module Geometry
  TAU = 6.28
  def circle(radius) = TAU * radius
  module_function :circle
end

class Shape
  @registry = []
  class << self
    attr_reader :registry
    def inherited(subclass)
      super
      Shape.registry << subclass
    end
  end

  include Comparable
  def <=>(other) = area <=> other.area
  def describe = "#{self.class.name.downcase} of #{area}"
  def area = raise(NotImplementedError, "#{self.class} has no area")
  alias_method :to_s, :describe
end

class Rectangle < Shape
  include Audited
  audit :area, :describe
  def initialize(width, height) = (@width, @height = width, height)
  def area = @width * @height
end

class Square < Rectangle
  prepend Shouting
  def initialize(side) = super(side, side)
  def describe
    "a " + super
  end
end

shapes = [Square.new(3), Rectangle.new(2, 4), Rectangle.new(1, 10)]
puts shapes.map(&:describe), shapes.max, shapes.sort.first
p Square.ancestors.take(6), Shape.registry, Rectangle.audited, Square.audited, Geometry.circle(2)
p shapes[0] > shapes[1], shapes[0].clamp(shapes[1], shapes[2]).area, Square.new(2) == Rectangle.new(1, 4)
p Square < Shape, Shape <= Square, Square.include?(Audited), Square.instance_method(:area).owner

special = Rectangle.new(1, 1)
def special.describe() = "special " + super
special.extend(Shouting)
p special.describe, special.clone.describe, special.dup.describe, special.singleton_methods.include?(:describe)
begin
  Shape.new.describe
rescue ScriptError => e
  p e
end

class Integer
  def squared = self * self
end
p [1, 2, 3].map(&:squared)
