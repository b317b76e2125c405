package org.graupel.store.internal.util;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.graupel.store.Bytes;

/** Makes the rare link whose target has "//" in it, which no {@link Path} can spell. */
final class NativeLinks {
  @SuppressWarnings("restricted")
  private static final MethodHandle SYMLINK =
      Linker.nativeLinker()
          .downcallHandle(
              Linker.nativeLinker().defaultLookup().findOrThrow("symlink"),
              FunctionDescriptor.of(JAVA_INT, ADDRESS, ADDRESS));

  private NativeLinks() {}

  static void create(Path link, Bytes target) throws IOException {
    // Create the link through Java first, so that ordinary failures throw their usual
    // exceptions.
    Files.delete(Files.createSymbolicLink(link, Path.of(".")));
    int result;
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment name = string(arena, PathCodec.toBytes(link.toAbsolutePath()));
      result = (int) SYMLINK.invokeExact(string(arena, target), name);
    } catch (Throwable e) {
      throw new IOException("cannot call symlink(2)", e);
    }
    if (result != 0) {
      throw new FileSystemException(link.toString(), null, "cannot link to '" + target + "'");
    }
  }

  private static MemorySegment string(Arena arena, Bytes bytes) {
    return arena.allocateFrom(JAVA_BYTE, Arrays.copyOf(bytes.unsafeArray(), bytes.length() + 1));
  }
}
