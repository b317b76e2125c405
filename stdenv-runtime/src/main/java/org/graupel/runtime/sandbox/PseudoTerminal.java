package org.graupel.runtime.sandbox;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.file.Files;
import java.nio.file.Path;
import org.graupel.runtime.util.LinuxSyscalls;
import org.graupel.store.internal.util.FileTrees;

/** The raw terminal that a builder writes to, so that its programs buffer by line as under Nix. */
public final class PseudoTerminal implements AutoCloseable {
  /** O_RDWR, O_NOCTTY and O_CLOEXEC. */
  private static final int FLAGS = 0x80102;

  private static final int BUFFER_BYTES = 8192;
  private static final short POLLIN = 1;
  private static final MemorySegment OPEN = LinuxSyscalls.function("open");
  private static final MemorySegment CLOSE = LinuxSyscalls.function("close");
  private static final MemorySegment POLL = LinuxSyscalls.function("poll");
  private static final MemorySegment READ = LinuxSyscalls.function("read");

  private final Arena arena = Arena.ofConfined();
  private final MemorySegment buffer = arena.allocate(BUFFER_BYTES, 8);
  private final MemorySegment request = arena.allocate(8, 4);
  private final String device;
  private final int master;
  private int slave = -1;

  public PseudoTerminal() throws IOException {
    master = LinuxSyscalls.call(LinuxSyscalls.function("posix_openpt"), FLAGS, 0, 0);
    if (master >= 0
        && call("unlockpt", master, 0, 0) == 0
        && call("ptsname_r", master, buffer.address(), BUFFER_BYTES) == 0) {
      slave = LinuxSyscalls.call(OPEN, buffer.address(), FLAGS, 0);
    }
    device = buffer.getString(0);
    if (slave < 0 || call("tcgetattr", slave, buffer.address(), 0) != 0) {
      close();
      throw new IOException("cannot open a pseudo-terminal; is /dev/pts mounted?");
    }
    call("cfmakeraw", buffer.address(), 0, 0);
    call("tcsetattr", slave, 0, buffer.address());
    request.set(ValueLayout.JAVA_INT, 0, master);
    request.set(ValueLayout.JAVA_SHORT, 4, POLLIN);
  }

  private static int call(String function, long first, long second, long third) {
    return LinuxSyscalls.call(LinuxSyscalls.function(function), first, second, third);
  }

  /** The file for the builder to open. */
  public String device() {
    return device;
  }

  /**
   * Closes our descriptor of the builder's end, so that reading ends when the builder's last
   * descriptor closes.
   */
  public void closeSlave() {
    if (slave >= 0) {
      LinuxSyscalls.call(CLOSE, slave, 0, 0);
      slave = -1;
    }
  }

  /** Whether a process has the builder's end open. It counts as open if that cannot be seen. */
  public boolean isOpenIn(long process) {
    try {
      for (Path descriptor : FileTrees.children(Path.of("/proc/" + process + "/fd"))) {
        if (Files.readSymbolicLink(descriptor).toString().startsWith("/dev/")
            && Files.isSameFile(descriptor, Path.of(device))) {
          return true;
        }
      }
      return false;
    } catch (IOException e) {
      return true;
    }
  }

  /** Returns the number of bytes read: 0 if none came in time, and -1 at the end. */
  public int read(byte[] bytes, int millis) {
    if (LinuxSyscalls.call(POLL, request.address(), 1, millis) <= 0) {
      return 0;
    }
    int count =
        LinuxSyscalls.call(READ, master, buffer.address(), Math.min(bytes.length, BUFFER_BYTES));
    if (count <= 0) {
      return -1;
    }
    MemorySegment.copy(buffer, ValueLayout.JAVA_BYTE, 0, bytes, 0, count);
    return count;
  }

  @Override
  public void close() {
    closeSlave();
    if (master >= 0) {
      LinuxSyscalls.call(CLOSE, master, 0, 0);
    }
    arena.close();
  }
}
