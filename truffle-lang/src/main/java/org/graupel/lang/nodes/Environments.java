package org.graupel.lang.nodes;

import com.oracle.truffle.api.nodes.ExplodeLoop;

/** Steps through and opens environments. */
final class Environments {
  private Environments() {}

  @ExplodeLoop
  static Object read(Object[] env, int hops, int index) {
    Object[] holder = env;
    for (int i = 0; i < hops; i++) {
      holder = (Object[]) holder[0];
    }
    return holder[index];
  }

  /** The environment of a construct; a size of 0 means that it borrows slots of the present one. */
  static Object[] open(Object[] env, int size) {
    if (size == 0) {
      return env;
    }
    Object[] inner = new Object[size];
    inner[0] = env;
    return inner;
  }
}
