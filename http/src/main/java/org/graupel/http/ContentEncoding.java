package org.graupel.http;

import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.List;
import java.util.Locale;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.graupel.store.internal.settings.NixSettings;

/** Undoes a {@code Content-Encoding}. Buckets and CDNs send one whether or not it was asked for. */
final class ContentEncoding {
  /** The encodings that need no optional library. */
  static final String ACCEPTED = "gzip, deflate";

  private static final int MAX_LAYERS = 5;

  private ContentEncoding() {}

  static boolean isIdentity(String header) {
    return header.isBlank() || header.strip().equalsIgnoreCase("identity");
  }

  /** The header lists the encodings in the order in which they were applied. */
  static InputStream decode(String header, InputStream body) throws IOException {
    List<String> layers = NixSettings.words(header.toLowerCase(Locale.ROOT).replace(',', ' '));
    if (layers.size() > MAX_LAYERS) {
      throw new IOException("the response has more than " + MAX_LAYERS + " content encodings");
    }
    InputStream in = body;
    for (String layer : layers.reversed()) {
      in = layer.equals("identity") ? in : decodeLayer(layer, new PushbackInputStream(in, 2));
    }
    return in;
  }

  private static InputStream decodeLayer(String name, PushbackInputStream in) throws IOException {
    byte[] start = in.readNBytes(2);
    in.unread(start);
    if (start.length == 0) {
      return in;
    }
    return switch (name) {
      case "deflate" -> inflate(in, start);
      case "x-gzip" -> NarCompression.GZIP.decompress(in);
      default ->
          NarCompression.find(name)
              .orElseThrow(() -> new IOException("unknown Content-Encoding '" + name + "'"))
              .decompress(in);
    };
  }

  /** The standard asks for a zlib header, but some servers leave it out. */
  private static InputStream inflate(InputStream in, byte[] start) {
    boolean hasHeader =
        start.length == 2
            && (start[0] & 0x0f) == 8
            && ((start[0] & 0xff) << 8 | (start[1] & 0xff)) % 31 == 0;
    return new InflaterInputStream(in, new Inflater(!hasHeader)) {
      @Override
      public void close() throws IOException {
        inf.end();
        super.close();
      }
    };
  }
}
