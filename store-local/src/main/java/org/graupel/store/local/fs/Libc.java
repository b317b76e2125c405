package org.graupel.store.local.fs;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import org.graupel.store.internal.util.PathCodec;

/**
 * The calls of 64-bit Linux that Java lacks. Java's own file locks are fcntl locks, which Nix's
 * flock locks do not see.
 */
@SuppressWarnings("restricted")
public final class Libc {
  private static final int READ_ONLY = 0;
  private static final int READ_WRITE = 2;
  private static final int READ_WRITE_CREATE = 0x42;
  private static final int CLOSE_ON_EXEC = 0x80000;
  private static final int OWNER_READ_WRITE = 0x180;
  private static final int LOCK_SH = 1;
  private static final int LOCK_EX = 2;
  private static final int LOCK_NB = 4;
  private static final int SEEK_END = 2;
  private static final int ENOENT = 2;
  private static final int EINTR = 4;
  private static final int EWOULDBLOCK = 11;

  private static final MemoryLayout CALL_STATE = Linker.Option.captureStateLayout();
  private static final long ERRNO =
      CALL_STATE.byteOffset(MemoryLayout.PathElement.groupElement("errno"));

  // Each distinct signature costs start-up time to link. All these functions take at most three
  // integers in registers and ignore spare ones, so one signature serves them all.
  private static final MethodHandle CALL =
      Linker.nativeLinker()
          .downcallHandle(
              FunctionDescriptor.of(JAVA_INT, JAVA_LONG, JAVA_LONG, JAVA_LONG),
              Linker.Option.captureCallState("errno"));

  private static final MemorySegment OPEN = function("open");
  private static final MemorySegment CLOSE = function("close");
  private static final MemorySegment FLOCK = function("flock");
  private static final MemorySegment LSEEK = function("lseek");
  private static final MemorySegment FTRUNCATE = function("ftruncate");
  private static final MemorySegment FSYNC = function("fsync");
  private static final MemorySegment SYNCFS = function("syncfs");

  private Libc() {}

  /** A separate class, so that its signature is linked only when a repair needs it. */
  private static final class Rename {
    static final int AT_FDCWD = -100;
    static final int RENAME_EXCHANGE = 2;
    static final MethodHandle CALL =
        Linker.nativeLinker()
            .downcallHandle(
                FunctionDescriptor.of(
                    JAVA_INT, JAVA_INT, JAVA_LONG, JAVA_INT, JAVA_LONG, JAVA_INT));
  }

  /** An open file. Interrupts do not close it. */
  public static final class Descriptor implements AutoCloseable {
    private final Path path;
    private int number;

    private Descriptor(Path path, int number) {
      this.path = path;
      this.number = number;
    }

    public synchronized boolean tryLock(boolean shared) throws IOException {
      int result = call(FLOCK, number, (shared ? LOCK_SH : LOCK_EX) | LOCK_NB, 0);
      return result != -EWOULDBLOCK && check(result, path) == 0;
    }

    public synchronized boolean isEmpty() throws IOException {
      return check(call(LSEEK, number, 0, SEEK_END), path) == 0;
    }

    /** Extends the file without writing data, which also works on a full disk. */
    public synchronized void makeNonEmpty() throws IOException {
      check(call(FTRUNCATE, number, 1, 0), path);
    }

    /** Allocates disk blocks for the file. If that fails, the file stays shorter. */
    synchronized void allocate(long size) {
      call(function("posix_fallocate"), number, 0, size);
    }

    /** The file's path under {@code /proc}, which is short and is valid while the file is open. */
    public synchronized Path alias() {
      return Path.of("/proc/self/fd/" + number);
    }

    public synchronized void sync() throws IOException {
      check(call(FSYNC, number, 0, 0), path);
    }

    public synchronized void syncFileSystem() throws IOException {
      check(call(SYNCFS, number, 0, 0), path);
    }

    @Override
    public synchronized void close() {
      if (number >= 0) {
        // Linux releases the descriptor even when close fails, so close must not be retried.
        callOnce(CLOSE, number, 0, 0);
        number = -1;
      }
    }
  }

  public static Descriptor openExisting(Path path) throws IOException {
    return open(path, READ_ONLY);
  }

  public static Descriptor openToWrite(Path path) throws IOException {
    return open(path, READ_WRITE);
  }

  /**
   * Swaps two files atomically. Returns false if libc, the kernel or the file system lacks support.
   */
  public static boolean exchange(Path one, Path other) {
    MemorySegment function = Linker.nativeLinker().defaultLookup().find("renameat2").orElse(null);
    if (function == null) {
      return false;
    }
    try (Arena arena = Arena.ofConfined()) {
      long from = string(arena, one);
      long to = string(arena, other);
      int here = Rename.AT_FDCWD;
      return (int) Rename.CALL.invokeExact(function, here, from, here, to, Rename.RENAME_EXCHANGE)
          == 0;
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new LinkageError("a C function threw a checked exception", e);
    }
  }

  private static long string(Arena arena, Path path) {
    byte[] name = PathCodec.toBytes(path).unsafeArray();
    return arena.allocateFrom(JAVA_BYTE, Arrays.copyOf(name, name.length + 1)).address();
  }

  public static Descriptor openOrCreate(Path path) throws IOException {
    return open(path, READ_WRITE_CREATE);
  }

  private static Descriptor open(Path path, int flags) throws IOException {
    try (Arena arena = Arena.ofConfined()) {
      int result = call(OPEN, string(arena, path), flags | CLOSE_ON_EXEC, OWNER_READ_WRITE);
      return new Descriptor(path, check(result, path));
    }
  }

  private static MemorySegment function(String name) {
    return Linker.nativeLinker().defaultLookup().findOrThrow(name);
  }

  /** The function's result, or minus errno. */
  private static int call(MemorySegment function, long a, long b, long c) {
    int result;
    do {
      result = callOnce(function, a, b, c);
    } while (result == -EINTR);
    return result;
  }

  private static int callOnce(MemorySegment function, long a, long b, long c) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment state = arena.allocate(CALL_STATE);
      int result = (int) CALL.invokeExact(function, state, a, b, c);
      return result >= 0 ? result : -state.get(JAVA_INT, ERRNO);
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new LinkageError("a C function threw a checked exception", e);
    }
  }

  private static int check(int result, Path path) throws IOException {
    if (result == -ENOENT) {
      throw new NoSuchFileException(path.toString());
    } else if (result < 0) {
      throw new FileSystemException(path.toString(), null, describe(-result));
    }
    return result;
  }

  private static String describe(int errno) {
    return switch (errno) {
      case 1 -> "Operation not permitted";
      case 5 -> "Input/output error";
      case 13 -> "Permission denied";
      case 20 -> "Not a directory";
      case 21 -> "Is a directory";
      case 23, 24 -> "Too many open files";
      case 28 -> "No space left on device";
      case 30 -> "Read-only file system";
      case 36 -> "File name too long";
      case 37 -> "No locks available";
      case 122 -> "Disk quota exceeded";
      default -> "system error " + errno;
    };
  }
}
