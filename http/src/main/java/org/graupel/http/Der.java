package org.graupel.http;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.List;
import org.graupel.store.Bytes;

/**
 * One value in ASN.1's DER encoding. The JDK keeps its own reader private, and OpenSSL's trust
 * settings and older key formats need a few lines of one.
 */
record Der(int tag, Bytes contents) {
  static final int INTEGER = 0x02;
  static final int OCTET_STRING = 0x04;
  static final int SEQUENCE = 0x30;

  /** Reads values that follow each other. */
  static List<Der> parseAll(byte[] bytes) throws GeneralSecurityException {
    List<Der> values = new ArrayList<>();
    for (ByteBuffer in = ByteBuffer.wrap(bytes); in.hasRemaining(); ) {
      int tag = in.get() & 0xff;
      byte[] contents = new byte[length(in)];
      in.get(contents);
      values.add(new Der(tag, Bytes.unsafeWrap(contents)));
    }
    return values;
  }

  private static int length(ByteBuffer in) throws GeneralSecurityException {
    int first = in.hasRemaining() ? in.get() & 0xff : 0x80;
    int count = first < 0x80 ? 0 : first - 0x80;
    if (first != 0x80 && count <= Math.min(3, in.remaining())) {
      int length = count == 0 ? first : 0;
      for (int i = 0; i < count; i++) {
        length = length << 8 | (in.get() & 0xff);
      }
      if (length <= in.remaining()) {
        return length;
      }
    }
    throw new GeneralSecurityException("malformed DER data");
  }

  static Der sequence(Der... children) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (Der child : children) {
      out.writeBytes(child.encoded());
    }
    return new Der(SEQUENCE, Bytes.unsafeWrap(out.toByteArray()));
  }

  List<Der> children() throws GeneralSecurityException {
    return parseAll(contents.unsafeArray());
  }

  byte[] encoded() {
    byte[] body = contents.unsafeArray();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(tag);
    if (body.length < 0x80) {
      out.write(body.length);
    } else {
      int count = (Integer.SIZE - Integer.numberOfLeadingZeros(body.length) + 7) / 8;
      out.write(0x80 + count);
      for (int i = count - 1; i >= 0; i--) {
        out.write(body.length >> (8 * i));
      }
    }
    out.writeBytes(body);
    return out.toByteArray();
  }
}
