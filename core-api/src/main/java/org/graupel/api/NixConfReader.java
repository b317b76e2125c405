package org.graupel.api;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.internal.util.PathCodec;

/** Finds and reads {@code nix.conf}. */
final class NixConfReader {
  static final String BYTE_ORDER_MARK = "\ufeff";

  private static final int MAX_INCLUDE_DEPTH = 64;

  /** An assignment, with its file and line for error messages. */
  record Line(String name, String value, String place, boolean systemWide) {}

  private final List<Line> lines = new ArrayList<>();

  private boolean systemWide = true;

  private NixConfReader() {}

  /** The lines of the system's file, the user's files and NIX_CONFIG. Later ones win. */
  static List<Line> read(ProcessPaths process) {
    NixConfReader config = new NixConfReader();
    String system = process.variable("NIX_CONF_DIR");
    config.readFile(process.path(system.isEmpty() ? "/etc/nix" : system).resolve("nix.conf"), 0);
    config.systemWide = false;
    for (Path file : userFiles(process).reversed()) {
      config.readFile(file, 0);
    }
    config.parse(process.variable("NIX_CONFIG"), "NIX_CONFIG", process.workingDirectory(), 0);
    return config.lines;
  }

  static List<Path> userFiles(ProcessPaths process) {
    List<Path> files = new ArrayList<>();
    String listed = process.environment().get("NIX_USER_CONF_FILES");
    if (listed != null) {
      for (String file : ProcessPaths.split(listed, ":")) {
        files.add(process.path(file));
      }
      return files;
    }
    String own = process.variable("NIX_CONFIG_HOME");
    String xdg = process.variable("XDG_CONFIG_HOME");
    Path base = xdg.isEmpty() ? process.home().resolve(".config") : process.path(xdg);
    files.add((own.isEmpty() ? base.resolve("nix") : process.path(own)).resolve("nix.conf"));
    String shared = process.environment().getOrDefault("XDG_CONFIG_DIRS", "/etc/xdg");
    for (String folder : ProcessPaths.split(shared, ":")) {
      files.add(process.path(folder).resolve("nix/nix.conf"));
    }
    return files;
  }

  /** Like Nix, skips a file that this user may not read, such as one with access tokens. */
  private void readFile(Path file, int depth) {
    if (!Files.isReadable(file) || Files.isDirectory(file)) {
      return;
    }
    String name = PathCodec.toBytes(file).toText();
    try {
      parse(
          Bytes.unsafeWrap(Files.readAllBytes(file)).toText(),
          name,
          requireNonNull(file.getParent()),
          depth);
    } catch (IOException e) {
      throw StoreException.of("reading '" + name + "'", e);
    }
  }

  private void parse(String text, String source, Path folder, int depth) {
    int number = 0;
    for (String line : text.split("\n", -1)) {
      number++;
      int comment = line.indexOf('#');
      List<String> words = NixSettings.words(comment < 0 ? line : line.substring(0, comment));
      if (words.isEmpty()) {
        continue;
      }
      String place = source + ":" + number;
      String first = words.getFirst();
      if (words.size() == 2 && (first.equals("include") || first.equals("!include"))) {
        include(
            ProcessPaths.resolve(folder, words.getLast()), first.equals("include"), place, depth);
      } else if (words.size() >= 2 && words.get(1).equals("=")) {
        String value = String.join(" ", words.subList(2, words.size()));
        lines.add(new Line(first, value, place, systemWide));
      } else {
        // The line itself is not shown, since it may hold an access token.
        throw new StoreException(
            "syntax error in configuration line at " + place + "; " + remedy(line));
      }
    }
  }

  static String remedy(String line) {
    if (line.indexOf(0) >= 0) {
      return "the file seems to be UTF-16; save it as UTF-8";
    } else if (line.startsWith(BYTE_ORDER_MARK)) {
      return "save the file without a byte-order mark";
    } else if (line.contains("\u00a0")) {
      return "replace the no-break space with an ordinary one";
    }
    return "write 'NAME = VALUE', with spaces around the '=', or 'include FILE'";
  }

  private void include(Path file, boolean required, String place, int depth) {
    if (required && !Files.exists(file)) {
      throw new StoreException(
          "file '" + PathCodec.toBytes(file).toText() + "' included from " + place + " not found");
    }
    if (depth == MAX_INCLUDE_DEPTH) {
      throw new StoreException(
          "includes are nested more than " + depth + " deep at " + place + "; is there a cycle?");
    }
    readFile(file, depth + 1);
  }
}
