package org.graupel.lang.format.toml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.graupel.lang.format.FormatException;
import org.graupel.lang.format.TextScanner;
import org.graupel.lang.format.ValueBuilder;

/**
 * Reads TOML 1.0 as {@code builtins.fromTOML} does.
 *
 * <p>No library is used: Nix keeps the line ends of multi-line strings as they are, allows leap
 * seconds and offsets that {@code java.time} refuses, and has its own rules for reopening tables.
 */
public final class TomlReader<V> {
  /** How a table came to be, which decides what may add to it. */
  private enum Origin {
    /** Only named on the way to another table's header. */
    IMPLIED,
    HEADER,
    DOTTED_KEY
  }

  private sealed interface Node<V> {}

  /** A value after {@code =}, to which nothing can be added. */
  private record Finished<V>(V value) implements Node<V> {}

  private record TableArray<V>(List<Table<V>> tables) implements Node<V> {}

  private static final class Table<V> implements Node<V> {
    /** Each character of a name stands for one byte. */
    final Map<String, Node<V>> entries = new LinkedHashMap<>();

    final int depth;
    Origin origin;

    Table(Origin origin, int depth) {
      this.origin = origin;
      this.depth = depth;
    }
  }

  private final TextScanner in;
  private final TomlStrings strings;
  private final TomlScalars<V> scalars;
  private final ValueBuilder<V> builder;

  private TomlReader(byte[] text, ValueBuilder<V> builder, boolean timestamps) {
    this.in = new TextScanner(text);
    this.strings = new TomlStrings(in);
    this.scalars = new TomlScalars<>(in, builder, timestamps);
    this.builder = builder;
  }

  /**
   * Reads one document, nested at most 10,000 deep, or throws {@link FormatException}.
   *
   * @param timestamps whether the feature {@code parse-toml-timestamps} is on
   */
  public static <V> V parse(byte[] text, ValueBuilder<V> builder, boolean timestamps) {
    return new TomlReader<>(text, builder, timestamps).document();
  }

  private V document() {
    Table<V> root = new Table<>(Origin.HEADER, 0);
    Table<V> current = root;
    for (skipBlankLines(); in.peek() != TextScanner.END; skipBlankLines()) {
      boolean isHeader = in.peek() == '[';
      if (isHeader) {
        current = header(root);
      } else {
        assignment(current);
      }
      // Nix lets a header follow an assignment on its line.
      if (!skipLineEnd() && in.peek() != TextScanner.END && (isHeader || in.peek() != '[')) {
        throw in.expected("end of line");
      }
    }
    return finish(root);
  }

  private Table<V> header(Table<V> root) {
    int start = in.position++;
    boolean isArray = in.take('[');
    List<String> key = key();
    in.expect(']');
    if (isArray) {
      in.expect(']');
    }
    Table<V> parent = parentOf(key, root, Origin.IMPLIED, start);
    Node<V> existing = parent.entries.get(key.getLast());
    Table<V> table = newTable(Origin.HEADER, parent);
    if (existing == null) {
      parent.entries.put(
          key.getLast(), isArray ? new TableArray<>(new ArrayList<>(List.of(table))) : table);
    } else if (isArray && existing instanceof TableArray<V> array) {
      array.tables.add(table);
    } else if (!isArray && existing instanceof Table<V> known && known.origin == Origin.IMPLIED) {
      known.origin = Origin.HEADER;
      return known;
    } else {
      throw alreadyDefined(key, start);
    }
    return table;
  }

  private void assignment(Table<V> table) {
    int start = in.position;
    List<String> key = key();
    in.expect('=');
    strings.skipSpace();
    Table<V> parent = parentOf(key, table, Origin.DOTTED_KEY, start);
    if (parent.entries.putIfAbsent(key.getLast(), new Finished<>(value(parent.depth))) != null) {
      throw alreadyDefined(key, start);
    }
  }

  /** Walks all but the last name of a key, making the tables that are missing. */
  private Table<V> parentOf(List<String> key, Table<V> from, Origin origin, int start) {
    boolean inHeader = origin == Origin.IMPLIED;
    Table<V> table = from;
    for (int i = 0; i < key.size() - 1; i++) {
      Node<V> child = table.entries.get(key.get(i));
      if (child == null) {
        Table<V> made = newTable(origin, table);
        table.entries.put(key.get(i), made);
        table = made;
      } else if (child instanceof Table<V> known && (inHeader || known.origin == origin)) {
        table = known;
      } else if (child instanceof TableArray<V> array && inHeader) {
        table = array.tables.getLast();
      } else {
        throw alreadyDefined(key.subList(0, i + 1), start);
      }
    }
    return table;
  }

  private Table<V> newTable(Origin origin, Table<V> parent) {
    in.checkLimits(parent.depth + 1);
    return new Table<>(origin, parent.depth + 1);
  }

  private List<String> key() {
    List<String> names = new ArrayList<>(2);
    do {
      strings.skipSpace();
      names.add(new String(strings.name(), ISO_8859_1));
      strings.skipSpace();
    } while (in.take('.'));
    return names;
  }

  private V value(int depth) {
    in.checkLimits(depth);
    return switch (in.peek()) {
      case '"', '\'' -> builder.ofString(strings.string());
      case '[' -> array(depth + 1);
      case '{' -> inlineTable(depth + 1);
      default -> scalars.read();
    };
  }

  private V array(int depth) {
    in.position++;
    List<V> elements = new ArrayList<>();
    for (skipBlankLines(); !in.take(']'); skipBlankLines()) {
      elements.add(value(depth));
      skipBlankLines();
      if (!in.take(',') && in.peek() != ']') {
        throw in.expected("',' or ']'");
      }
    }
    return builder.ofList(elements);
  }

  private V inlineTable(int depth) {
    in.position++;
    Table<V> table = new Table<>(Origin.HEADER, depth);
    strings.skipSpace();
    if (in.peek() != '}') {
      do {
        assignment(table);
        strings.skipSpace();
      } while (in.take(','));
    }
    if (!in.take('}')) {
      throw in.expected("',' or '}'");
    }
    return finish(table);
  }

  private V finish(Node<V> node) {
    List<V> values = new ArrayList<>();
    if (node instanceof Table<V> table) {
      List<byte[]> names = new ArrayList<>();
      for (Map.Entry<String, Node<V>> entry : table.entries.entrySet()) {
        names.add(entry.getKey().getBytes(ISO_8859_1));
        values.add(finish(entry.getValue()));
      }
      return builder.ofAttrs(names, values);
    }
    if (node instanceof TableArray<V> array) {
      for (Table<V> table : array.tables) {
        values.add(finish(table));
      }
      return builder.ofList(values);
    }
    return ((Finished<V>) node).value;
  }

  private void skipBlankLines() {
    boolean more = true;
    while (more) {
      more = skipLineEnd();
    }
  }

  /** Skips space and a comment, and tells whether a line end followed. */
  private boolean skipLineEnd() {
    strings.skipSpace();
    if (in.take('#')) {
      strings.skipComment();
    }
    return strings.takeNewline();
  }

  private FormatException alreadyDefined(List<String> key, int start) {
    String name = new String(String.join(".", key).getBytes(ISO_8859_1), UTF_8);
    return in.error("'" + name + "' is already defined", start);
  }
}
