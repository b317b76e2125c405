package org.graupel.lang.value;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.graupel.lang.limits.Meter;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/**
 * The store objects that a string mentions. Joining two contexts takes constant time: strings are
 * joined all the time, and their context is read once, by {@code derivation}.
 */
@SuppressWarnings("ReferenceEquality") // Sameness only saves work here.
public sealed interface StringContext {
  /** One mention. The equality that Java would give these records is slow to start. */
  sealed interface Element extends StringContext {
    StorePath path();
  }

  /** A store path as it is. */
  record Constant(StorePath path) implements Element {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Constant that && path.equals(that.path);
    }

    @Override
    public int hashCode() {
      return path.hashCode();
    }
  }

  /** One output of the derivation at {@code path}. */
  record Output(StorePath path, String output) implements Element {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Output that && path.equals(that.path) && output.equals(that.output);
    }

    @Override
    public int hashCode() {
      return path.hashCode() + output.hashCode();
    }
  }

  /** The derivation at {@code path}, with its whole closure and all their outputs. */
  record Deep(StorePath path) implements Element {
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Deep that && path.equals(that.path);
    }

    @Override
    public int hashCode() {
      return ~path.hashCode();
    }
  }

  /** Not a record: unions are shared, deep graphs, and compare by identity. */
  final class Union implements StringContext {
    /** So many steps cost less than noting where a walk has been. */
    private static final int SMALL = 256;

    private final StringContext left;
    private final StringContext right;

    private Union(StringContext left, StringContext right) {
      this.left = left;
      this.right = right;
    }
  }

  static @Nullable StringContext union(@Nullable StringContext a, @Nullable StringContext b) {
    if (a == null || a == b) {
      return b;
    }
    return b == null || (a instanceof Union union && union.right == b) ? a : new Union(a, b);
  }

  static @Nullable StringContext of(Iterable<? extends Element> elements) {
    StringContext context = null;
    for (Element element : elements) {
      context = union(context, element);
    }
    return context;
  }

  /** The distinct elements, in no particular order. */
  static List<Element> elements(@Nullable StringContext context) {
    if (context == null) {
      return List.of();
    }
    if (context instanceof Element only) {
      return List.of(only);
    }
    Set<Element> elements = new LinkedHashSet<>();
    forEach(context, elements::add);
    return List.copyOf(elements);
  }

  /** Like {@link #elements}, but an element may come several times. */
  static void forEach(@Nullable StringContext context, Consumer<Element> action) {
    Set<Union> seen = new HashSet<>();
    Deque<StringContext> open = new ArrayDeque<>();
    StringContext next = context;
    for (int steps = 0; next != null; steps++) {
      Meter.poll(steps);
      if (next instanceof Union union && (steps < Union.SMALL || seen.add(union))) {
        open.push(union.right);
        next = union.left;
      } else {
        if (next instanceof Element element) {
          action.accept(element);
        }
        next = open.poll();
      }
    }
  }
}
