package org.graupel.lang.format;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes the values that a reader finds. It may keep the arrays and lists that it is given. */
public interface ValueBuilder<V> {
  V ofNull();

  V ofBoolean(boolean value);

  V ofLong(long value);

  /** An integer that needs all 64 bits; null refuses it. */
  default @Nullable V ofUnsigned(String digits) {
    return null;
  }

  V ofDouble(double value);

  default boolean takesNullBytes() {
    return false;
  }

  V ofString(byte[] value);

  V ofList(List<V> elements);

  /** The names come in the order of the text. Of two equal names the later wins. */
  V ofAttrs(List<byte[]> names, List<V> values);
}
