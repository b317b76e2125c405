package org.graupel.cli.process;

import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.graupel.store.Bytes;

/**
 * Helpers for strings that hold arbitrary bytes. The commands encode all text as {@link
 * Bytes#toText} does, so that invalid UTF-8 survives.
 */
public final class ByteStrings {

  private ByteStrings() {}

  public static String decode(byte[] bytes) {
    return Bytes.unsafeWrap(bytes).toText();
  }

  public static byte[] encode(String text) {
    return Bytes.utf8(text).unsafeArray();
  }

  /**
   * Resolves a name against an absolute directory, and removes {@code .} and {@code ..} lexically,
   * as Nix does.
   */
  public static Path resolve(Path folder, String name) {
    if (name.indexOf(0) >= 0) {
      throw new CommandException("the file name '" + name.replace("\0", "\\0") + "' holds a NUL");
    }
    if (isAscii(name)) {
      return folder.resolve(name).normalize();
    }
    // A URI is the only way to put exact bytes into a Path, whatever the locale.
    Path path = name.startsWith("/") ? Path.of("/") : folder;
    for (String part : name.split("/", -1)) {
      if (!part.isEmpty()) {
        String escaped = HexFormat.of().withPrefix("%").formatHex(encode(part));
        path = path.resolve(Path.of(URI.create("file:///" + escaped)).getName(0));
      }
    }
    return path.normalize();
  }

  /** The name of an absolute path. */
  public static String of(Path path) {
    String text = path.toString();
    if (isAscii(text) || !path.getFileSystem().equals(FileSystems.getDefault())) {
      return text;
    }
    String raw = path.toUri().getRawPath();
    // The URI of an existing folder gains a slash.
    int end = raw.length() - (raw.endsWith("/") ? 1 : 0);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    int i = 0;
    while (i < end) {
      boolean escape = raw.charAt(i) == '%';
      bytes.write(escape ? HexFormat.fromHexDigits(raw, i + 1, i + 3) : raw.charAt(i));
      i += escape ? 3 : 1;
    }
    return decode(bytes.toByteArray());
  }

  /** The parts of a text between any of the separators, without empty ones. */
  public static List<String> split(String text, String separators) {
    List<String> parts = new ArrayList<>();
    int start = 0;
    for (int i = 0; i <= text.length(); i++) {
      if (i == text.length() || separators.indexOf(text.charAt(i)) >= 0) {
        if (i > start) {
          parts.add(text.substring(start, i));
        }
        start = i + 1;
      }
    }
    return parts;
  }

  public static List<String> words(String text) {
    return split(text, " \t\r\n");
  }

  /** Quotes a text as one shell word. */
  public static String quoted(String text) {
    return "'" + text.replace("'", "'\\''") + "'";
  }

  static boolean isAscii(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) >= 0x80) {
        return false;
      }
    }
    return true;
  }
}
