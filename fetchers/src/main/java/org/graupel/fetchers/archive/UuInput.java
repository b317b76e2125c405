package org.graupel.fetchers.archive;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Base64;
import org.graupel.store.internal.util.AbstractBulkInputStream;

/** Undoes {@code uuencode}, in its own alphabet or in Base64. */
final class UuInput extends AbstractBulkInputStream {
  private static final int MAX_LINE = 1 << 17;

  private final InputStream in;
  private final boolean isBase64;
  private ByteBuffer decoded = ByteBuffer.allocate(0);

  UuInput(InputStream in) throws IOException {
    this.in = in;
    this.isBase64 = readLine().startsWith("begin-base64");
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    while (!decoded.hasRemaining()) {
      String line = readLine();
      if (line.equals(isBase64 ? "====" : "end")) {
        return -1;
      }
      decoded = isBase64 ? ByteBuffer.wrap(Base64.getDecoder().decode(line)) : decode(line);
    }
    int count = Math.min(length, decoded.remaining());
    decoded.get(bytes, offset, count);
    return count;
  }

  /** Each character holds six bits, and the first is the number of bytes. */
  private static ByteBuffer decode(String line) throws IOException {
    ByteBuffer out = ByteBuffer.allocate(line.isEmpty() ? 0 : (line.charAt(0) - ' ') & 63);
    int bits = 0;
    int count = 0;
    for (int i = 1; out.hasRemaining(); i++) {
      if (i == line.length()) {
        throw new IOException("a line is too short");
      }
      bits = (bits << 6) | ((line.charAt(i) - ' ') & 63);
      count += 6;
      if (count >= 8) {
        count -= 8;
        out.put((byte) (bits >> count));
      }
    }
    return out.flip();
  }

  private String readLine() throws IOException {
    StringBuilder line = new StringBuilder();
    for (int c = in.read(); c != '\n'; c = in.read()) {
      if (c < 0) {
        throw new EOFException();
      } else if (line.length() == MAX_LINE) {
        throw new IOException("a line is too long");
      } else if (c != '\r') {
        line.append((char) c);
      }
    }
    return line.toString();
  }
}
