package org.graupel.lang.text;

import java.util.List;

/** Makes the values that a reader finds. It may keep the arrays and lists that it is given. */
public interface ValueBuilder<V> {
  V ofNull();

  V ofBoolean(boolean value);

  V ofLong(long value);

  V ofDouble(double value);

  V ofString(byte[] value);

  V ofList(List<V> elements);

  /** The names come in the order of the text. Of two equal names the later wins. */
  V ofAttrs(List<byte[]> names, List<V> values);
}
