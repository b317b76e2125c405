package org.graupel.store.internal.protocol;

import java.io.IOException;

/** The numbers of the protocol of {@code nix-store --serve}. */
public final class ServeProtocol {
  public static final long CLIENT_MAGIC = 0x390c9deb;
  public static final long SERVER_MAGIC = 0x5452eecb;

  // Minor versions. The major version is 2.
  public static final int VERSION = 7;
  public static final int OLDEST = 6;
  public static final int KEEPS_FAILED = 7;

  // Requests.
  public static final int QUERY_VALID_PATHS = 1;
  public static final int QUERY_PATH_INFOS = 2;
  public static final int DUMP_STORE_PATH = 3;
  public static final int IMPORT_PATHS = 4;
  public static final int BUILD_PATHS = 6;
  public static final int QUERY_CLOSURE = 7;
  public static final int BUILD_DERIVATION = 8;
  public static final int ADD_TO_STORE_NAR = 9;

  private ServeProtocol() {}

  /** The minor version that two peers speak, given the version that the other has announced. */
  public static int agree(long theirs) throws IOException {
    if (theirs >> 8 != 2 || (theirs & 0xff) < OLDEST) {
      throw new IOException(
          "it speaks protocol %d.%d, and 2.%d (Nix 2.4) or a later 2.x is needed"
              .formatted(theirs >> 8, theirs & 0xff, OLDEST));
    }
    return (int) Math.min(VERSION, theirs & 0xff);
  }
}
