package org.graupel.store.internal.protocol;

import java.io.IOException;

/** The numbers of the daemon protocol. */
public final class WorkerProtocol {
  public static final long CLIENT_MAGIC = 0x6e697863;
  public static final long DAEMON_MAGIC = 0x6478696f;

  // Minor versions. The major version is 1.
  public static final int VERSION = 37;
  public static final int OLDEST = 34;
  public static final int TELLS_TRUST = 35;
  public static final int TELLS_CPU_TIME = 37;

  // What a daemon may send before an operation's result.
  public static final int LAST = 0x616c7473;
  public static final int ERROR = 0x63787470;
  public static final int MESSAGE = 0x6f6c6d67;
  public static final int START_ACTIVITY = 0x53545254;
  public static final int STOP_ACTIVITY = 0x53544f50;
  public static final int ACTIVITY_RESULT = 0x52534c54;

  // Kinds of activity, and of their results.
  public static final int COPYING = 100;
  public static final int BUILDING = 105;
  public static final int LOG_LINE = 101;
  public static final int PHASE = 104;
  public static final int PROGRESS = 105;
  public static final int HOOK_LINE = 107;

  // Build modes.
  public static final int NORMAL = 0;
  public static final int REPAIR = 1;
  public static final int CHECK = 2;

  // Actions of the garbage collector.
  public static final int LIST_LIVE = 0;
  public static final int LIST_DEAD = 1;
  public static final int DELETE_DEAD = 2;
  public static final int DELETE_THESE = 3;

  private WorkerProtocol() {}

  /** The minor version that two peers speak, given the version that the other has announced. */
  public static int agree(long theirs) throws IOException {
    if (theirs >> 8 != 1 || (theirs & 0xff) < OLDEST) {
      throw new IOException(
          "it speaks protocol %d.%d, and 1.%d (Nix 2.8) or a later 1.x is needed"
              .formatted(theirs >> 8, theirs & 0xff, OLDEST));
    }
    return (int) Math.min(VERSION, theirs & 0xff);
  }
}
