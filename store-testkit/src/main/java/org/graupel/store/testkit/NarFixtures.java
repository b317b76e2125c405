package org.graupel.store.testkit;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.graupel.store.NarSource;

/** Spells NARs token by token, so that they can be malformed. Each character is one byte. */
final class NarFixtures {
  private NarFixtures() {}

  static List<String> file(String contents) {
    return List.of("(", "type", "regular", "contents", contents, ")");
  }

  static List<String> executable(String contents) {
    return List.of("(", "type", "regular", "executable", "", "contents", contents, ")");
  }

  static List<String> link(String target) {
    return List.of("(", "type", "symlink", "target", target, ")");
  }

  record Entry(String name, List<String> node) {}

  static Entry entry(String name, List<String> node) {
    return new Entry(name, node);
  }

  static List<String> directory(Entry... entries) {
    List<String> tokens = new ArrayList<>(List.of("(", "type", "directory"));
    for (Entry entry : entries) {
      Collections.addAll(tokens, "entry", "(", "name", entry.name(), "node");
      tokens.addAll(entry.node());
      tokens.add(")");
    }
    tokens.add(")");
    return tokens;
  }

  /** A tree with every file type, and with names and link targets that are easily mangled. */
  static List<String> oddTree() {
    return directory(
        entry(" a 'b' \"c\" $d\n", file("")),
        entry("-rf", directory()),
        entry("...", link("/nowhere")),
        entry("Bin", file("upper case")),
        entry("a%20b\\c", link("bin//tool/")),
        entry("bin", directory(entry("tool", executable("#!")))),
        entry("e\u00cc\u0081", file("decomposed")),
        entry("n\u00ff", link("\u00fe")),
        entry("x".repeat(255), file("\0".repeat(200_001))),
        entry("\u00c3\u00a9", file("composed")));
  }

  static byte[] bytes(List<String> node) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    write("nix-archive-1", out);
    node.forEach(token -> write(token, out));
    return out.toByteArray();
  }

  static NarSource nar(List<String> node) {
    return nar(bytes(node));
  }

  static NarSource nar(byte[] bytes) {
    return () -> new ByteArrayInputStream(bytes);
  }

  private static void write(String token, ByteArrayOutputStream out) {
    ByteBuffer padded = ByteBuffer.allocate(8 + (token.length() + 7) / 8 * 8);
    padded.order(ByteOrder.LITTLE_ENDIAN).putLong(token.length()).put(token.getBytes(ISO_8859_1));
    out.writeBytes(padded.array());
  }
}
