package org.graupel.store.remote.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Set;
import org.graupel.store.internal.protocol.ProtocolReader;
import org.graupel.store.internal.protocol.WorkerProtocol;
import org.graupel.store.internal.util.AbstractBulkInputStream;

/**
 * A NAR that is read from a connection. The protocols give no length, so the end is found by
 * counting the NAR's parentheses.
 */
class DelimitedNar extends AbstractBulkInputStream {
  private static final int MAX_TAG = 32;

  /** The token after one of these is data, even if it looks like a parenthesis. */
  private static final Set<String> BEFORE_DATA = Set.of("contents", "name", "target");

  private final ProtocolReader connection;
  private ByteBuffer token = ByteBuffer.allocate(0);
  private long dataLeft;
  private boolean dataNext;
  private int depth;
  private boolean ended;

  DelimitedNar(ProtocolReader connection) {
    this.connection = connection;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    if (!token.hasRemaining() && dataLeft == 0) {
      if (ended) {
        return -1;
      }
      nextToken();
    }
    if (token.hasRemaining()) {
      int count = Math.min(length, token.remaining());
      token.get(bytes, offset, count);
      return count;
    }
    int count = connection.in.read(bytes, offset, (int) Math.min(length, dataLeft));
    if (count < 0) {
      throw new EOFException();
    }
    dataLeft -= count;
    return count;
  }

  private void nextToken() throws IOException {
    long length = connection.number();
    if (length == WorkerProtocol.ERROR
        && !dataNext
        && connection instanceof DaemonConnection daemon) {
      // The daemon could not read the files.
      throw daemon.error();
    }
    long padded = length + (-length & 7);
    if (length < 0 || padded < 0 || (!dataNext && length > MAX_TAG)) {
      throw new IOException("it sent a malformed NAR");
    }
    byte[] tag = connection.in.readNBytes(dataNext ? 0 : (int) padded);
    token = ByteBuffer.allocate(Long.BYTES + tag.length).order(ByteOrder.LITTLE_ENDIAN);
    token.putLong(length).put(tag).flip();
    if (dataNext) {
      dataLeft = padded;
      dataNext = false;
      return;
    } else if (tag.length < padded) {
      throw new EOFException();
    }
    String word = new String(tag, 0, (int) length, UTF_8);
    dataNext = BEFORE_DATA.contains(word);
    depth += word.equals("(") ? 1 : word.equals(")") ? -1 : 0;
    ended = depth == 0 && word.equals(")");
  }

  /** Whether all has been read, so that the connection can take another request. */
  boolean hasEnded() {
    return ended;
  }
}
