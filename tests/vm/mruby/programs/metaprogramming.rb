# A small DSL: define_method, method_missing, instance_eval and reflection.
class Model
  def self.fields = @fields ||= {}

  def self.field(name, type, default: nil)
    fields[name] = default
    define_method(name) { instance_variable_get("@#{name}") }
    define_method("#{name}=") do |value|
      raise TypeError, "#{name} must be a #{type}" unless type === value
      instance_variable_set(:"@#{name}", value)
    end
    define_singleton_method("default_#{name}") { default }
  end

  def initialize(**values) = self.class.fields.merge(values).each { |name, value| public_send("#{name}=", value) }
  def to_h = self.class.fields.keys.to_h { |name| [name, send(name)] }
end

class User < Model
  field :name, String, default: "anonymous"
  field :age, Integer, default: 0
end
user = User.new(age: 30)
user.age += 1
p user.to_h, User.default_name, user.instance_variables, user.respond_to?(:age=), User.instance_methods(false).sort
p((user.send(:name=, 5) rescue "refused"))

class Markup < BasicObject
  def initialize = @lines = []

  def method_missing(tag, text = nil, **attributes, &children)
    @lines << "<#{tag}#{attributes.map { |key, value| " #{key}=#{value.inspect}" }.join}>#{text}"
    instance_eval(&children) if children
    @lines << "</#{tag}>"
  end
end
puts Markup.new.list(id: "main") { item "one"; item("two", bold: true) }.join

class Settings
  def initialize(values) = @values = values
  def respond_to_missing?(name, _ = false) = @values.key?(name)
  def method_missing(name, *) = @values.fetch(name) { super(name) }
end
settings = Settings.new(port: 80)
p settings.port, settings.respond_to?(:port), settings.respond_to?(:host), settings.method(:port).call
begin
  settings.host
rescue NoMethodError => e
  p e.name, e.message
end

module Units
  def self.const_missing(name) = const_set(name, name.size)
end
p Units::METRE, Units.constants, Object.const_get("Units::METRE"), Units.const_defined?(:MILE)

Greeter = Class.new(Model) do
  %w[hello bye].each { |word| define_method("say_#{word}") { |name = "you"| "#{word}, #{name}" } }
end
Greeter.class_eval do
  alias old_hello say_hello
  def say_hello(*names) = old_hello(*names) + "!"
  undef_method :say_bye
end
p Greeter.name, Greeter.superclass, Greeter.new.say_hello("Ann"), Greeter.new.respond_to?(:say_bye)
p user.instance_exec(2) { |factor| @age * factor }, user.dup.freeze.frozen?
