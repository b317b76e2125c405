package org.graupel.lang.builtins;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import org.graupel.lang.eval.EvalState;
import org.graupel.lang.runtime.Builtin;

/**
 * Collects an engine's builtins. A name that starts with {@code __} loses that in {@code builtins}.
 */
public final class BuiltinRegistry {
  /** Nothing is promised. */
  static final Builtin.Traits PLAIN = new Builtin.Traits(-1, false, true);

  /** It forces that argument first. */
  public static final Builtin.Traits FIRST = new Builtin.Traits(0, false, true);

  static final Builtin.Traits SECOND = new Builtin.Traits(1, false, true);

  /** The same, and it is fit for partial evaluation. */
  static final Builtin.Traits SMALL_FIRST = new Builtin.Traits(0, true, true);

  static final Builtin.Traits SMALL_SECOND = new Builtin.Traits(1, true, true);

  /** Its call tells the reader of an error nothing. */
  static final Builtin.Traits UNTRACED = new Builtin.Traits(-1, false, false);

  /** A method of a group of builtins that takes one cell. */
  public interface UnaryMethod<T> {
    Object call(T group, Object a);
  }

  /** A method of a group of builtins that takes two cells. */
  public interface BinaryMethod<T> {
    Object call(T group, Object a, Object b);
  }

  /**
   * Builtins that need parts of the evaluation, such as its files. They are methods of a {@code T},
   * which each evaluation creates once from those parts.
   */
  public final class Group<T> {
    private final Class<T> type;
    private final Function<EvalState, T> factory;

    private Group(Class<T> type, Function<EvalState, T> factory) {
      this.type = type;
      this.factory = factory;
    }

    public void unary(String name, Builtin.Traits traits, UnaryMethod<T> method) {
      BuiltinRegistry.this.unary(name, traits, a -> method.call(current(), a));
    }

    public void binary(String name, Builtin.Traits traits, BinaryMethod<T> method) {
      BuiltinRegistry.this.binary(name, traits, (a, b) -> method.call(current(), a, b));
    }

    T current() {
      return EvalState.current().extension(type, factory);
    }
  }

  private final Map<String, Object> values = new LinkedHashMap<>();

  public void unary(String name, Builtin.Traits traits, Builtin.Unary code) {
    constant(name, new Builtin(shortName(name), traits, code, null, null));
  }

  void binary(String name, Builtin.Traits traits, Builtin.Binary code) {
    constant(name, new Builtin(shortName(name), traits, null, code, null));
  }

  void ternary(String name, Builtin.Traits traits, Builtin.Ternary code) {
    constant(name, new Builtin(shortName(name), traits, null, null, code));
  }

  void higherOrder(String name, Builtin.Traits traits, int arity, Builtin.HigherOrder code) {
    constant(name, new Builtin(shortName(name), traits, arity, code));
  }

  public <T> Group<T> group(Class<T> type, Function<EvalState, T> factory) {
    return new Group<>(type, factory);
  }

  void constant(String name, Object value) {
    values.put(name, value);
  }

  Map<String, Object> values() {
    return values;
  }

  static String shortName(String name) {
    return name.startsWith("__") ? name.substring(2) : name;
  }
}
