package org.graupel.cli.store;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.graupel.cli.args.Arguments;
import org.graupel.cli.args.Flag;
import org.graupel.cli.command.Invocation;
import org.graupel.cli.context.JsonOutput;
import org.graupel.cli.process.ByteStrings;
import org.graupel.cli.process.CommandException;
import org.graupel.store.Bytes;
import org.graupel.store.Nar;

/**
 * Prints the entries of a NAR or store path, as {@code nar ls} and {@code store ls} do.
 *
 * @param offsets whether JSON says where each file starts in the NAR
 */
record FileListing(Invocation invocation, boolean offsets) {
  static final Flag RECURSIVE = Flag.of("--recursive -R", "Also list what is in subfolders");
  static final Flag LONG = Flag.of("--long -l", "Show types, sizes and the targets of links");
  static final Flag DIRECTORY = Flag.of("--directory -d", "Show a folder itself");

  void print(Nar.Entry root, String path, String shown) throws IOException {
    Arguments arguments = invocation.arguments();
    arguments.exclude(DIRECTORY, JsonOutput.JSON);
    Nar.Entry entry =
        root.find(path)
            .orElseThrow(() -> new CommandException("path '" + shown + "' does not exist"));
    if (arguments.has(JsonOutput.JSON)) {
      JsonOutput.printData(invocation, json(entry));
      return;
    }
    try (OutputStream out = invocation.terminal().openResults()) {
      if (entry.type() != Nar.FileType.DIRECTORY) {
        line(out, entry, path.replaceFirst("/+$", "").replaceFirst("(?s).*/", ""));
      } else if (arguments.has(DIRECTORY)) {
        line(out, entry, ".");
      } else {
        children(out, entry, ".");
      }
    }
  }

  private void children(OutputStream out, Nar.Entry folder, String name) throws IOException {
    for (Map.Entry<Bytes, Nar.Entry> child : folder.entries().entrySet()) {
      line(out, child.getValue(), name + "/" + child.getKey().toText());
    }
  }

  private void line(OutputStream out, Nar.Entry entry, String name) throws IOException {
    String text = name;
    if (invocation.arguments().has(LONG)) {
      String mode =
          switch (entry.type()) {
            case DIRECTORY -> "dr-xr-xr-x";
            case SYMLINK -> "lrwxrwxrwx";
            case REGULAR, OTHER -> entry.executable() ? "-r-xr-xr-x" : "-r--r--r--";
          };
      text =
          "%s %20s %s%s"
              .formatted(
                  mode,
                  entry.size(),
                  name,
                  entry.target().isEmpty() ? "" : " -> " + entry.target().toText());
    }
    out.write(ByteStrings.encode(text + "\n"));
    if (invocation.arguments().has(RECURSIVE)) {
      children(out, entry, name);
    }
  }

  private Map<String, Object> json(Nar.Entry entry) {
    Map<String, Object> json =
        new TreeMap<>(Map.of("type", entry.type().name().toLowerCase(Locale.ROOT)));
    switch (entry.type()) {
      case DIRECTORY -> {
        Map<String, Object> entries = new TreeMap<>();
        entry
            .entries()
            .forEach(
                (name, child) ->
                    entries.put(
                        name.toText(),
                        invocation.arguments().has(RECURSIVE) ? json(child) : Map.of()));
        json.put("entries", entries);
      }
      case SYMLINK -> json.put("target", entry.target());
      case REGULAR, OTHER -> {
        json.put("size", entry.size());
        if (entry.executable()) {
          json.put("executable", true);
        }
        if (offsets) {
          json.put("narOffset", entry.offset());
        }
      }
    }
    return json;
  }
}
