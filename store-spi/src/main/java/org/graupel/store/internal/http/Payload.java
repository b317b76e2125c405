package org.graupel.store.internal.http;

import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** The body of a reply, which knows whether its transfer broke. */
abstract class Payload extends InputStream {
  /** Why the transfer broke, if it has. */
  abstract @Nullable String fault();

  /** Says that nobody wants it. It must still be closed. */
  abstract void discard();

  @Override
  public abstract int read(byte[] bytes, int offset, int length) throws IOException;

  @Override
  public abstract void close();
}
