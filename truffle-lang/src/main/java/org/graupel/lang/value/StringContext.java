package org.graupel.lang.value;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/**
 * The store objects that a string mentions. Joining two contexts takes constant time: strings are
 * joined all the time, and their context is read once, by {@code derivation}.
 */
@SuppressWarnings("ReferenceEquality") // Sameness only saves work here.
public sealed interface StringContext {
  /** One mention. */
  sealed interface Element extends StringContext {
    StorePath path();
  }

  /** A store path as it is. */
  record Constant(StorePath path) implements Element {}

  /** One output of the derivation at {@code path}. */
  record Output(StorePath path, String output) implements Element {}

  /** The derivation at {@code path}, with its whole closure and all their outputs. */
  record Deep(StorePath path) implements Element {}

  /** Not a record: unions are shared, deep graphs, and compare by identity. */
  final class Union implements StringContext {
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
    List<Element> elements = new ArrayList<>();
    Set<StringContext> seen = new HashSet<>();
    Deque<StringContext> open = new ArrayDeque<>();
    open.push(context);
    while (!open.isEmpty()) {
      StringContext next = open.pop();
      if (seen.add(next)) {
        if (next instanceof Union union) {
          open.push(union.right);
          open.push(union.left);
        } else {
          elements.add((Element) next);
        }
      }
    }
    return elements;
  }
}
