package org.graupel.store;

import java.io.IOException;
import org.graupel.store.internal.util.IoErrors;

/**
 * A store operation failed, or data was not in Nix's format. The message is meant for users.
 * Thread-safe.
 */
public class StoreException extends RuntimeException {
  /** A failure with a message for users. */
  public StoreException(String message) {
    super(message);
  }

  /** A failure with a message for users, and its cause. */
  public StoreException(String message, Throwable cause) {
    super(message, cause);
  }

  /** Reports that {@code action}, such as "reading '/a'", failed, with the system's reason. */
  public static StoreException of(String action, IOException cause) {
    return new StoreException(action + ": " + IoErrors.describe(cause, action), cause);
  }
}
