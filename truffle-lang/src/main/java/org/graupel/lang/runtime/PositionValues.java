package org.graupel.lang.runtime;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import org.graupel.lang.source.Position;
import org.graupel.lang.value.NixAttrs;
import org.graupel.lang.value.NixNull;
import org.graupel.lang.value.NixString;
import org.graupel.lang.value.Shape;
import org.graupel.lang.value.WellKnownSymbols;
import org.jspecify.annotations.Nullable;

/** Positions as Nix code sees them. */
public final class PositionValues {
  private static final Shape SHAPE =
      Shape.of(WellKnownSymbols.COLUMN, WellKnownSymbols.FILE, WellKnownSymbols.LINE);

  private PositionValues() {}

  /** {@code { column, file, line }}, or null if the position is not in a file. */
  @TruffleBoundary
  public static Object toValue(@Nullable Position position) {
    byte[] path = position == null ? null : position.file().path();
    if (position == null || path == null) {
      return NixNull.INSTANCE;
    }
    // Finding the line means scanning the file, and most callers want the file's name alone.
    return new NixAttrs(
        SHAPE,
        Thunk.of(() -> (long) position.column()),
        NixString.of(path),
        Thunk.of(() -> (long) position.line()));
  }
}
