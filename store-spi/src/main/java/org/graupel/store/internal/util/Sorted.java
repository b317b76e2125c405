package org.graupel.store.internal.util;

import java.util.Collection;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** Unmodifiable copies in natural order. Copying what is already sorted takes linear time. */
public final class Sorted {
  private Sorted() {}

  public static <T extends Comparable<? super T>> Set<T> set(Collection<? extends T> elements) {
    return elements.isEmpty()
        ? Collections.emptySet()
        : Collections.unmodifiableSet(new TreeSet<T>(elements));
  }

  public static <K extends Comparable<? super K>, V> Map<K, V> map(Map<K, ? extends V> entries) {
    return Collections.unmodifiableMap(new TreeMap<K, V>(entries));
  }
}
