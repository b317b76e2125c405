package org.graupel.runtime.util;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;

/** The calls of 64-bit Linux that a builder's process needs, and Java lacks. */
@SuppressWarnings("restricted")
public final class LinuxSyscalls {
  // Each signature costs start-up time to link. These functions take at most three integers in
  // registers and ignore spare ones, so one serves them all.
  private static final MethodHandle CALL =
      Linker.nativeLinker()
          .downcallHandle(
              FunctionDescriptor.of(
                  ValueLayout.JAVA_INT,
                  ValueLayout.JAVA_LONG,
                  ValueLayout.JAVA_LONG,
                  ValueLayout.JAVA_LONG));

  private LinuxSyscalls() {}

  public static MemorySegment function(String name) {
    return Linker.nativeLinker().defaultLookup().findOrThrow(name);
  }

  public static int call(MemorySegment function, long first, long second, long third) {
    try {
      return (int) CALL.invokeExact(function, first, second, third);
    } catch (Throwable e) {
      throw new LinkageError("calling the C library", e);
    }
  }
}
