package org.graupel.cli.host;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.graupel.store.Bytes;

/**
 * Holds any bytes in a string without loss: as UTF-8, where each stray byte is the lone surrogate
 * U+DC00 plus its value. All text in the commands is of this kind.
 */
public final class RawText {
  private static final int STRAY_BYTE = 0xdc00;

  private RawText() {}

  public static String decode(byte[] bytes) {
    CharsetDecoder decoder = UTF_8.newDecoder();
    ByteBuffer in = ByteBuffer.wrap(bytes);
    CharBuffer out = CharBuffer.allocate(bytes.length);
    while (decoder.decode(in, out, true).isError()) {
      out.put((char) (STRAY_BYTE | (in.get() & 0xff)));
    }
    return out.flip().toString();
  }

  public static byte[] encode(String text) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(text.length());
    int start = 0;
    for (int i = 0; i < text.length(); i = text.offsetByCodePoints(i, 1)) {
      if ((text.codePointAt(i) & ~0xff) == STRAY_BYTE) {
        bytes.writeBytes(text.substring(start, i).getBytes(UTF_8));
        bytes.write(text.charAt(i));
        start = i + 1;
      }
    }
    bytes.writeBytes(text.substring(start).getBytes(UTF_8));
    return bytes.toByteArray();
  }

  public static Bytes bytes(String text) {
    return Bytes.unsafeWrap(encode(text));
  }

  /** The file that {@code name} spells, from an absolute folder and without dots, as in Nix. */
  public static Path resolve(Path folder, String name) {
    if (name.indexOf(0) >= 0) {
      throw new CommandException("the file name '" + name.replace("\0", "\\0") + "' holds a NUL");
    }
    if (isAscii(name)) {
      return folder.resolve(name).normalize();
    }
    // Only a URI lets bytes into a path unchanged.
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

  static boolean isAscii(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) >= 0x80) {
        return false;
      }
    }
    return true;
  }
}
