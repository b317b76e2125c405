package org.graupel.store.internal.derivation;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;

/** Reads {@code .drv} files. */
public final class ATermParser {
  private final StoreDirectory directory;
  private final byte[] text;
  private int position;

  private ATermParser(StoreDirectory directory, byte[] text) {
    this.directory = directory;
    this.text = text;
  }

  public static Derivation parse(StoreDirectory directory, StorePath path, Bytes aterm) {
    if (!path.isDerivation()) {
      throw new StoreException("store path '" + path + "' is not a valid derivation path");
    }
    String name = path.name().substring(0, path.name().length() - ".drv".length());
    try {
      return new ATermParser(directory, aterm.unsafeArray()).derivation(name);
    } catch (StoreException e) {
      throw new StoreException(
          "error parsing derivation '" + directory.print(path) + "': " + e.getMessage(), e);
    }
  }

  private Derivation derivation(String name) {
    boolean dynamic = skip("DrvWithVersion(");
    expect(dynamic ? "\"xp-dyn-drv\"," : "Derive(");
    Map<String, Derivation.Output> outputs = new TreeMap<>();
    for (boolean more = first(); more; more = next()) {
      expect("(");
      String output = unescaped("an output's name").toString();
      expect(",");
      putOnce(outputs, output, output());
      expect(")");
    }
    expect(",");
    Map<StorePath, Set<String>> inputDrvs = new TreeMap<>();
    for (boolean more = first(); more; more = next()) {
      expect("(");
      StorePath input = directory.parse(field().toString());
      Set<String> names = new TreeSet<>();
      usedOutputs(names, "", dynamic ? OutputChains.MAX_LENGTH - 1 : 0);
      putOnce(inputDrvs, input, names);
      expect(")");
    }
    expect(",");
    Set<StorePath> inputSrcs = new TreeSet<>();
    for (Bytes source : strings()) {
      inputSrcs.add(directory.parse(source.toString()));
    }
    expect(",");
    Bytes system = unescaped("the system");
    expect(",");
    Bytes builder = field();
    List<Bytes> args = strings();
    expect(",");
    Map<Bytes, Bytes> env = new TreeMap<>();
    for (boolean more = first(); more; more = next()) {
      expect("(");
      putOnce(env, field(), string());
      expect(")");
    }
    expect(")");
    if (position < text.length) {
      throw fault("expected the end of the file");
    }
    return new Derivation(name, outputs, inputDrvs, inputSrcs, system, builder, args, env);
  }

  private Derivation.Output output() {
    return new OutputFields(field().toString(), field().toString(), string().toString())
        .toOutput(directory);
  }

  /** Reads a list of names, or a pair of such a list and the outputs that are derivations. */
  private void usedOutputs(Set<String> names, String prefix, int depth) {
    boolean nested = depth > 0 && skip("(");
    for (boolean more = first(); more; more = next()) {
      names.add(prefix + usedOutput());
    }
    if (nested) {
      expect(",");
      for (boolean more = first(); more; more = next()) {
        expect("(");
        String output = usedOutput();
        expect(",");
        usedOutputs(names, prefix + output + OutputChains.LINK, depth - 1);
        expect(")");
      }
      expect(")");
    }
  }

  private String usedOutput() {
    String name = unescaped("an output's name").toString();
    if (OutputChains.isChain(name) || name.equals("*")) {
      throw fault("'" + name + "' cannot be the name of an output");
    }
    return name;
  }

  private <K, V> void putOnce(Map<K, V> map, K key, V value) {
    if (map.put(key, value) != null) {
      throw fault("'" + key + "' appears twice");
    }
  }

  private List<Bytes> strings() {
    List<Bytes> strings = new ArrayList<>();
    for (boolean more = first(); more; more = next()) {
      strings.add(string());
    }
    return strings;
  }

  /** Opens a list, and says whether it has an element. */
  private boolean first() {
    expect("[");
    return !skip("]");
  }

  private boolean next() {
    if (skip(",")) {
      return true;
    }
    expect("]");
    return false;
  }

  /** A string and the comma after it. */
  private Bytes field() {
    Bytes value = string();
    expect(",");
    return value;
  }

  /**
   * Reads a string that Nix writes without escapes. Escapes are refused, since such a string could
   * not be written back.
   */
  private Bytes unescaped(String what) {
    int start = position;
    Bytes value = string();
    if (position - start != value.length() + 2) {
      position = start;
      throw fault(what + " has a backslash");
    }
    return value;
  }

  private Bytes string() {
    expect("\"");
    ByteArrayOutputStream value = new ByteArrayOutputStream();
    int start = position;
    while (position < text.length) {
      byte b = text[position++];
      if (b == '"') {
        value.write(text, start, position - 1 - start);
        return Bytes.unsafeWrap(value.toByteArray());
      } else if (b == '\\' && position < text.length) {
        value.write(text, start, position - 1 - start);
        byte c = text[position++];
        value.write(c == 'n' ? '\n' : c == 'r' ? '\r' : c == 't' ? '\t' : c);
        start = position;
      }
    }
    throw fault("unterminated string");
  }

  private void expect(String token) {
    if (!skip(token)) {
      throw fault("expected string '" + token + "'");
    }
  }

  private boolean skip(String token) {
    for (int i = 0; i < token.length(); i++) {
      if (position + i >= text.length || text[position + i] != token.charAt(i)) {
        return false;
      }
    }
    position += token.length();
    return true;
  }

  private StoreException fault(String what) {
    return new StoreException(what + " at byte " + position);
  }
}
