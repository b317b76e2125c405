package org.graupel.store.internal.derivation;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.graupel.store.Bytes;
import org.graupel.store.Derivation;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StorePath;

/**
 * Writes derivations into one reusable buffer. A derivation's text has three parts: outputs, input
 * derivations, and the rest. Its hashes are computed over different combinations of these parts, so
 * each part is written only once.
 */
public final class ATermWriter {
  /** A range of the buffer. */
  record Part(int from, int to) {}

  private static final byte[] NOTHING = {};
  private static final byte[] OUT = "out".getBytes(UTF_8);
  private static final byte[] DERIVE = "Derive([".getBytes(UTF_8);
  private static final byte[] DERIVE_DYNAMIC = "DrvWithVersion(\"xp-dyn-drv\",[".getBytes(UTF_8);

  /** The letter that follows a backslash in place of each byte, or 0. */
  private static final byte[] ESCAPES = escapes();

  private static final long EACH_BYTE = 0x0101010101010101L;
  private static final VarHandle WORD =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private final StoreDirectory directory;
  private final byte[] prefix;
  private final MessageDigest digest = HashAlgorithm.SHA256.newDigest();
  private byte[] buffer = new byte[4096];
  private int size;

  ATermWriter(StoreDirectory directory) {
    this.directory = directory;
    this.prefix = (directory.path() + "/").getBytes(UTF_8);
  }

  public static Bytes print(StoreDirectory directory, Derivation drv) {
    ATermWriter writer = new ATermWriter(directory);
    writer.outputs(drv.outputs(), OutputChains.occurIn(drv.inputDrvs()));
    writer.inputs(drv.inputDrvs());
    return writer.text(new Part(0, writer.rest(drv).to));
  }

  void clear() {
    size = 0;
  }

  /** A derivation with {@code dynamic} inputs has a later version of the format. */
  Part outputs(Map<String, Derivation.Output> outputs, boolean dynamic) {
    int from = size;
    byte[] start = dynamic ? DERIVE_DYNAMIC : DERIVE;
    append(start, 0, start.length);
    for (Map.Entry<String, Derivation.Output> output : outputs.entrySet()) {
      open('(');
      plain(output.getKey());
      if (output.getValue() instanceof Derivation.InputAddressed addressed) {
        path(addressed.path());
        plain(NOTHING);
        plain(NOTHING);
      } else {
        OutputFields fields = OutputFields.of(directory, output.getValue());
        plain(fields.path());
        plain(fields.method());
        plain(fields.hash());
      }
      put(')');
    }
    return endList(from);
  }

  /** Outputs with empty paths, as they are hashed to find those paths. */
  Part maskedOutputs(Collection<String> names) {
    int from = size;
    append(DERIVE, 0, DERIVE.length);
    for (String name : names) {
      open('(');
      plain(name);
      plain(NOTHING);
      plain(NOTHING);
      plain(NOTHING);
      put(')');
    }
    return endList(from);
  }

  Part inputs(Map<StorePath, Set<String>> inputs) {
    int from = beginInputs();
    for (Map.Entry<StorePath, Set<String>> input : inputs.entrySet()) {
      open('(');
      path(input.getKey());
      outputNames(input.getValue());
    }
    return endList(from);
  }

  /** Input derivations, each named by a hash in place of its path. */
  Part hashedInputs(Map<String, Set<String>> inputs) {
    int from = beginInputs();
    for (Map.Entry<String, Set<String>> input : inputs.entrySet()) {
      open('(');
      open('"');
      ascii(input.getKey());
      put('"');
      outputNames(input.getValue());
    }
    return endList(from);
  }

  /** Starts the second part, and returns its start offset. */
  int beginInputs() {
    put('[');
    return size - 1;
  }

  /**
   * One input derivation, named by a base name in the store or by a hash, with its first output.
   */
  void input(String name, boolean inStore, String output) {
    open('(');
    put('"');
    if (inStore) {
      append(prefix, 0, prefix.length);
    }
    ascii(name);
    put('"');
    open('[');
    lastOutput(output);
  }

  /** Adds an output to the {@link #input} just written. */
  void anotherOutput(String output) {
    size -= "])".length();
    lastOutput(output);
  }

  private void lastOutput(String output) {
    plain(output);
    put(']');
    put(')');
  }

  Part rest(Derivation drv) {
    int from = beginRest(drv.inputSrcs(), drv.system(), drv.builder(), drv.args());
    for (Map.Entry<Bytes, Bytes> variable : drv.env().entrySet()) {
      variable(variable.getKey().unsafeArray(), variable.getValue().unsafeArray());
    }
    return endRest(from);
  }

  /** Writes the third part up to its variables, and returns the part's start offset. */
  int beginRest(Collection<StorePath> sources, Bytes system, Bytes builder, List<Bytes> args) {
    int from = size;
    put('[');
    for (StorePath source : sources) {
      path(source);
    }
    put(']');
    plain(system.unsafeArray());
    escaped(builder);
    open('[');
    for (Bytes arg : args) {
      escaped(arg);
    }
    put(']');
    open('[');
    return from;
  }

  /** Returns where the value ends. */
  int variable(byte[] name, byte[] value) {
    // Room for the worst case spares each piece a check of its own.
    reserve(2L * name.length + 2L * value.length + 8);
    byte[] out = buffer;
    int at = size;
    if (out[at - 1] != '[') {
      out[at++] = ',';
    }
    out[at++] = '(';
    out[at++] = '"';
    at = escape(name, out, at);
    out[at++] = '"';
    out[at++] = ',';
    out[at++] = '"';
    at = escape(value, out, at);
    out[at] = '"';
    out[at + 1] = ')';
    size = at + 2;
    return at;
  }

  Part endRest(int from) {
    put(']');
    put(')');
    return new Part(from, size);
  }

  /** Copies a part, inserting the values at the given ascending offsets. */
  Part fill(Part part, int[] places, byte[][] values) {
    int from = size;
    int next = part.from;
    for (int i = 0; i < places.length; i++) {
      append(buffer, next, places[i]);
      escape(values[i]);
      next = places[i];
    }
    append(buffer, next, part.to);
    return new Part(from, size);
  }

  Bytes text(Part part) {
    return Bytes.unsafeWrap(Arrays.copyOfRange(buffer, part.from, part.to));
  }

  Hash sha256(Part... parts) {
    for (Part part : parts) {
      digest.update(buffer, part.from, part.to - part.from);
    }
    return Hash.of(HashAlgorithm.SHA256, Bytes.unsafeWrap(digest.digest()));
  }

  Part endList(int from) {
    put(']');
    put(',');
    return new Part(from, size);
  }

  private void outputNames(Set<String> names) {
    int before = size;
    open('[');
    for (String name : names) {
      if (OutputChains.isChain(name)) {
        size = before;
        dynamicOutputs(names);
        return;
      }
      plain(name);
    }
    put(']');
    put(')');
  }

  private void dynamicOutputs(Set<String> names) {
    open('(');
    open('[');
    OutputChains.plain(names).forEach(this::plain);
    put(']');
    open('[');
    OutputChains.byFirst(names)
        .forEach(
            (first, rest) -> {
              open('(');
              plain(first);
              outputNames(rest);
            });
    put(']');
    put(')');
    put(')');
  }

  /** Starts an element, after a comma unless it is the first. */
  private void open(char bracket) {
    reserve(2);
    byte last = buffer[size - 1];
    if (last != '[' && last != '(') {
      buffer[size++] = ',';
    }
    buffer[size++] = (byte) bracket;
  }

  private void path(StorePath path) {
    open('"');
    append(prefix, 0, prefix.length);
    ascii(path.toString());
    put('"');
  }

  @SuppressWarnings("deprecation") // This getBytes is exact for ASCII, and makes no array.
  private void ascii(String text) {
    reserve(text.length());
    text.getBytes(0, text.length(), buffer, size);
    size += text.length();
  }

  private void plain(String text) {
    plain(text.equals("out") ? OUT : text.getBytes(UTF_8));
  }

  /** Nix escapes nothing in names and the system, and its hashes depend on that. */
  private void plain(byte[] text) {
    open('"');
    append(text, 0, text.length);
    put('"');
  }

  private void escaped(Bytes value) {
    open('"');
    escape(value.unsafeArray());
    put('"');
  }

  private void escape(byte[] text) {
    reserve(2L * text.length);
    size = escape(text, buffer, size);
  }

  /** Writes the text at {@code start}, where twice its length must fit. Returns where it ends. */
  private static int escape(byte[] text, byte[] out, int start) {
    int at = start;
    int next = 0;
    while (next <= text.length - Long.BYTES) {
      long word = (long) WORD.get(text, next);
      WORD.set(out, at, word);
      long suspects = suspects(word);
      if (suspects == 0) {
        at += Long.BYTES;
        next += Long.BYTES;
      } else {
        int plain = Long.numberOfTrailingZeros(suspects) / Byte.SIZE;
        at = escape(text[next + plain], out, at + plain);
        next += plain + 1;
      }
    }
    while (next < text.length) {
      at = escape(text[next++], out, at);
    }
    return at;
  }

  private static int escape(byte next, byte[] out, int at) {
    byte letter = ESCAPES[next & 0xff];
    if (letter == 0) {
      out[at] = next;
      return at + 1;
    }
    out[at] = '\\';
    out[at + 1] = letter;
    return at + 2;
  }

  /**
   * Tests eight bytes at once. The lowest bit of the result lies in the first byte that is a quote,
   * a backslash or a control character; it is 0 if there is none.
   */
  private static long suspects(long word) {
    long quotes = word ^ (EACH_BYTE * '"');
    long backslashes = word ^ (EACH_BYTE * '\\');
    return ((quotes - EACH_BYTE) | (backslashes - EACH_BYTE) | (word - EACH_BYTE * ' '))
        & ~word
        & (EACH_BYTE << 7);
  }

  private static byte[] escapes() {
    byte[] letters = new byte[256];
    letters['"'] = '"';
    letters['\\'] = '\\';
    letters['\n'] = 'n';
    letters['\r'] = 'r';
    letters['\t'] = 't';
    return letters;
  }

  private void put(char c) {
    reserve(1);
    buffer[size++] = (byte) c;
  }

  private void append(byte[] bytes, int from, int to) {
    reserve(to - from);
    System.arraycopy(bytes, from, buffer, size, to - from);
    size += to - from;
  }

  private void reserve(long count) {
    if (count > buffer.length - size) {
      buffer = Arrays.copyOf(buffer, Math.max(buffer.length * 2, Math.toIntExact(size + count)));
    }
  }
}
