package org.graupel.store.internal.util;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A C library of 64-bit Linux, for work that Java does quickly only after JIT warm-up. Callers fall
 * back to Java code if the library is missing. Thread-safe.
 */
@SuppressWarnings("restricted")
public final class NativeLibrary {
  private final SymbolLookup symbols;

  private NativeLibrary(SymbolLookup symbols) {
    this.symbols = symbols;
  }

  /**
   * Each signature costs time to link. Spare registers are ignored, so one serves all functions.
   */
  private static final class Call {
    static final MethodHandle HANDLE =
        Linker.nativeLinker()
            .downcallHandle(
                FunctionDescriptor.of(
                    JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG));
  }

  /** Null if the host lacks it, or the JVM would warn of its use. */
  public static @Nullable NativeLibrary find(String name) {
    if (!NativeLibrary.class.getModule().isNativeAccessEnabled()
        || !System.getProperty("os.name").equals("Linux")
        || !List.of("amd64", "aarch64").contains(System.getProperty("os.arch"))) {
      return null;
    }
    try {
      return new NativeLibrary(SymbolLookup.libraryLookup(name, Arena.global()));
    } catch (IllegalArgumentException e) {
      return null;
    }
  }

  /** The C library itself, for calls that have no Java fallback. */
  public static NativeLibrary standard() {
    return new NativeLibrary(Linker.nativeLinker().defaultLookup());
  }

  public MemorySegment function(String name) {
    return symbols.findOrThrow(name);
  }

  /**
   * Calls a function of up to five integers or pointers. Cast the result of one that gives an int.
   */
  public static long call(MemorySegment function, long... arguments) {
    long[] all = Arrays.copyOf(arguments, 5);
    try {
      return (long) Call.HANDLE.invokeExact(function, all[0], all[1], all[2], all[3], all[4]);
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
  }
}
