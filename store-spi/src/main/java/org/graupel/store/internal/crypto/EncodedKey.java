package org.graupel.store.internal.crypto;

import java.util.Base64;
import org.graupel.store.Bytes;
import org.jspecify.annotations.Nullable;

/** A key or signature in Nix's spelling, {@code NAME:BASE64}. */
public record EncodedKey(String name, Bytes bytes) {
  /** Null unless it is well formed and has that many bytes. */
  public static @Nullable EncodedKey parse(String text, int size) {
    int colon = text.indexOf(':');
    try {
      byte[] bytes = Base64.getDecoder().decode(text.substring(colon + 1));
      return colon > 0 && bytes.length == size
          ? new EncodedKey(text.substring(0, colon), Bytes.unsafeWrap(bytes))
          : null;
    } catch (IllegalArgumentException e) {
      return null;
    }
  }
}
