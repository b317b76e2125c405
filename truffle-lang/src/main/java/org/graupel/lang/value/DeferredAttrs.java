package org.graupel.lang.value;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import org.graupel.lang.source.Position;
import org.jspecify.annotations.Nullable;

/** The part of a large {@link NixAttrs} that is worked out on demand. Thread-safe. */
abstract sealed class DeferredAttrs permits LazyAttrs, LayeredAttrs {
  @TruffleBoundary
  abstract Shape shape();

  @TruffleBoundary
  abstract Object[] cells();

  @TruffleBoundary
  abstract Object cell(int slot);

  @TruffleBoundary
  abstract @Nullable Object get(Symbol name);

  @TruffleBoundary
  abstract @Nullable Position position(Symbol name);
}
