package org.graupel.api;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.ValueLayout;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;
import org.graupel.store.internal.util.NativeLibrary;
import org.graupel.store.internal.util.PathCodec;

/** Nix's lock on a profile: flock(2) on {@code PROFILE.lock}, which Java's own locks do not see. */
final class ProfileLock implements AutoCloseable {
  private static final int OPEN_FLAGS = 0x80042; // O_RDWR | O_CREAT | O_CLOEXEC
  private static final int OWNER_ONLY = 0600;
  private static final int EXCLUSIVE_AT_ONCE = 6;
  private static final int SEEK_END = 2;
  private static final int PAUSE_MILLIS = 20;

  private final NativeLibrary libc = NativeLibrary.standard();
  private final byte[] name;
  private int descriptor;

  private ProfileLock(Path profile) {
    name = Bytes.utf8(PathCodec.toBytes(profile).toText() + ".lock\0").unsafeArray();
  }

  /** Takes the lock by polling, since a thread that blocks in flock(2) cannot be interrupted. */
  static ProfileLock take(Path profile) throws InterruptedException {
    if (!profile.getFileSystem().equals(FileSystems.getDefault())) {
      throw new StoreException("the profile '" + profile + "' is not on the host's file system");
    }
    try {
      Path folder = requireNonNull(profile.getParent());
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
    } catch (IOException e) {
      throw StoreException.of("making the folder of the profile '" + profile + "'", e);
    }
    ProfileLock lock = new ProfileLock(profile);
    while (!lock.attempt(profile)) {
      Thread.sleep(PAUSE_MILLIS);
    }
    return lock;
  }

  private boolean attempt(Path profile) {
    try (Arena arena = Arena.ofConfined()) {
      descriptor = call("open", address(arena), OPEN_FLAGS, OWNER_ONLY);
    }
    if (descriptor < 0) {
      throw new StoreException("cannot lock the profile '" + profile + "': it is not writable");
    }
    // The previous holder writes a byte to the lock file after deleting it, so a non-empty file is
    // stale.
    if (call("flock", descriptor, EXCLUSIVE_AT_ONCE) == 0
        && call("lseek", descriptor, 0, SEEK_END) == 0) {
      return true;
    }
    call("close", descriptor);
    return false;
  }

  @Override
  public void close() {
    try (Arena arena = Arena.ofConfined()) {
      if (call("unlink", address(arena)) == 0) {
        call("write", descriptor, arena.allocateFrom("d").address(), 1);
      }
      call("close", descriptor);
    }
  }

  private long address(Arena arena) {
    return arena.allocateFrom(ValueLayout.JAVA_BYTE, name).address();
  }

  private int call(String function, long... arguments) {
    return (int) NativeLibrary.call(libc.function(function), arguments);
  }
}
