package org.graupel.lang.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.oracle.truffle.api.CompilerDirectives.TruffleBoundary;
import java.util.Arrays;
import org.graupel.lang.limits.Meter;
import org.graupel.lang.source.NixError;
import org.graupel.store.Bytes;
import org.jspecify.annotations.Nullable;

/** A string: any bytes but zero, and the store objects that they mention. */
@SuppressWarnings("ReferenceEquality") // Sameness only saves work here.
public final class NixString {
  /** Sorting or searching among strings this long can take long without a call. */
  private static final int LONG_BYTES = 1024;

  private final byte[] bytes;
  private final @Nullable StringContext context;

  @Nullable Symbol symbol;

  public NixString(byte[] bytes, @Nullable StringContext context) {
    this.bytes = bytes;
    this.context = context;
  }

  public static NixString of(byte[] bytes) {
    return new NixString(bytes, null);
  }

  public static NixString of(String text) {
    return of(Bytes.utf8(text).unsafeArray());
  }

  public byte[] bytes() {
    return bytes;
  }

  public int length() {
    return bytes.length;
  }

  public @Nullable StringContext context() {
    return context;
  }

  /** These bytes as a name, if someone has looked that up. */
  public @Nullable Symbol knownSymbol() {
    return symbol;
  }

  public NixString withContext(@Nullable StringContext other) {
    return other == context ? this : new NixString(bytes, other);
  }

  @TruffleBoundary(allowInlining = true)
  public boolean sameBytes(NixString other) {
    pollIfLong();
    return Arrays.equals(bytes, other.bytes);
  }

  @TruffleBoundary(allowInlining = true)
  public int compareBytes(NixString other) {
    pollIfLong();
    return Arrays.compareUnsigned(bytes, other.bytes);
  }

  private void pollIfLong() {
    if (bytes.length >= LONG_BYTES) {
      Meter.poll();
    }
  }

  @TruffleBoundary
  public NixString concat(NixString other) {
    byte[] joined = Arrays.copyOf(bytes, checkedLength((long) bytes.length + other.bytes.length));
    System.arraycopy(other.bytes, 0, joined, bytes.length, other.bytes.length);
    return new NixString(joined, StringContext.union(context, other.context));
  }

  /** The parts in order, with the separator between them. */
  @TruffleBoundary
  public static NixString join(NixString[] parts, NixString separator) {
    long length = (long) separator.bytes.length * Math.max(0, parts.length - 1);
    StringContext context = separator.context;
    for (NixString part : parts) {
      length += part.bytes.length;
      context = StringContext.union(context, part.context);
    }
    byte[] joined = new byte[checkedLength(length)];
    int at = 0;
    for (int i = 0; i < parts.length; i++) {
      if (i > 0 && separator.bytes.length > 0) {
        System.arraycopy(separator.bytes, 0, joined, at, separator.bytes.length);
        at += separator.bytes.length;
      }
      byte[] part = parts[i].bytes;
      System.arraycopy(part, 0, joined, at, part.length);
      at += part.length;
    }
    return new NixString(joined, context);
  }

  private static int checkedLength(long length) {
    if (length > Integer.MAX_VALUE - 8) {
      throw new NixError(
          NixError.Kind.LIMIT, "a string of " + length + " bytes exceeds the limit of 2 GiB");
    }
    Meter.charge(length);
    return (int) length;
  }

  /** The bytes as text, for messages and for the edges. */
  @Override
  @TruffleBoundary
  public String toString() {
    Meter.charge(bytes.length);
    return new String(bytes, UTF_8);
  }
}
