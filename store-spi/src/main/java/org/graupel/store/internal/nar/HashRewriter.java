package org.graupel.store.internal.nar;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import org.graupel.store.StorePath;
import org.jspecify.annotations.Nullable;

/** A stream that replaces some hash parts of store paths by others. */
public final class HashRewriter extends InputStream {
  private static final int CHUNK = 1 << 16;

  private final InputStream source;
  private final Map<String, String> replacements;
  private InputStream ready = InputStream.nullInputStream();

  /** The end of the last chunk, where a hash may have begun; null once the source has ended. */
  private @Nullable String held = "";

  public HashRewriter(InputStream source, Map<String, String> replacements) {
    this.source = source;
    this.replacements = replacements;
  }

  @Override
  public int read() throws IOException {
    return fill().read();
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    return fill().read(bytes, offset, length);
  }

  private InputStream fill() throws IOException {
    if (ready.available() == 0 && held != null) {
      byte[] chunk = source.readNBytes(CHUNK);
      String text = held + new String(chunk, ISO_8859_1);
      for (Map.Entry<String, String> replacement : replacements.entrySet()) {
        text = text.replace(replacement.getKey(), replacement.getValue());
      }
      int end = chunk.length < CHUNK ? text.length() : text.length() - StorePath.HASH_LENGTH + 1;
      held = chunk.length < CHUNK ? null : text.substring(end);
      ready = new ByteArrayInputStream(text.getBytes(ISO_8859_1), 0, end);
    }
    return ready;
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
