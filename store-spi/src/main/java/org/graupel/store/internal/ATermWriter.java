package org.graupel.store.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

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

/** Writes a derivation's fields, in the order of its methods, straight into one byte array. */
public final class ATermWriter {
  private final byte[] directory;
  private byte[] buffer = new byte[4096];
  private int size;

  ATermWriter(StoreDirectory directory) {
    this.directory = (directory.path() + "/").getBytes(UTF_8);
    raw("Derive([");
  }

  public static Bytes print(StoreDirectory directory, Derivation drv) {
    ATermWriter writer = new ATermWriter(directory);
    writer.outputs(drv.outputs());
    for (Map.Entry<StorePath, Set<String>> input : drv.inputDrvs().entrySet()) {
      writer.open();
      writer.path(input.getKey());
      writer.outputNames(input.getValue());
    }
    writer.rest(drv.inputSrcs(), drv.system(), drv.builder(), drv.args(), drv.env());
    return Bytes.unsafeWrap(Arrays.copyOf(writer.buffer, writer.size));
  }

  void outputs(Map<String, Derivation.Output> outputs) {
    for (Map.Entry<String, Derivation.Output> output : outputs.entrySet()) {
      open();
      plain(output.getKey());
      path(output.getValue().path());
      if (output.getValue() instanceof Derivation.Fixed fixed) {
        plain(fixed.address().methodAndAlgorithm());
        plain(fixed.address().hash().toBase16());
      } else {
        plain("");
        plain("");
      }
      put(')');
    }
    raw("],[");
  }

  /** Outputs with empty paths, as they are hashed to find those paths. */
  void maskedOutputs(Set<String> names) {
    for (String name : names) {
      open();
      plain(name);
      raw(",\"\",\"\",\"\")");
    }
    raw("],[");
  }

  /** Input derivations, each named by a hash in place of its path. */
  void hashedInputs(Map<String, Set<String>> inputs) {
    for (Map.Entry<String, Set<String>> input : inputs.entrySet()) {
      open();
      plain(input.getKey());
      outputNames(input.getValue());
    }
  }

  void rest(
      Collection<StorePath> sources,
      Bytes system,
      Bytes builder,
      List<Bytes> args,
      Map<Bytes, Bytes> env) {
    raw("],[");
    for (StorePath source : sources) {
      path(source);
    }
    put(']');
    plain(system.unsafeArray());
    escaped(builder);
    raw(",[");
    for (Bytes arg : args) {
      escaped(arg);
    }
    raw("],[");
    for (Map.Entry<Bytes, Bytes> variable : env.entrySet()) {
      open();
      escaped(variable.getKey());
      escaped(variable.getValue());
      put(')');
    }
    raw("])");
  }

  Hash sha256() {
    MessageDigest digest = HashAlgorithm.SHA256.newDigest();
    digest.update(buffer, 0, size);
    return Hash.of(HashAlgorithm.SHA256, Bytes.unsafeWrap(digest.digest()));
  }

  private void outputNames(Set<String> names) {
    raw(",[");
    for (String name : names) {
      plain(name);
    }
    raw("])");
  }

  private void open() {
    separate();
    put('(');
  }

  private void separate() {
    byte last = buffer[size - 1];
    if (last != '[' && last != '(') {
      put(',');
    }
  }

  private void path(StorePath path) {
    separate();
    put('"');
    append(directory, 0, directory.length);
    raw(path.toString());
    put('"');
  }

  private void plain(String text) {
    plain(text.getBytes(UTF_8));
  }

  /** Nix escapes nothing in names and the system, and its hashes depend on that. */
  private void plain(byte[] text) {
    separate();
    put('"');
    append(text, 0, text.length);
    put('"');
  }

  private void escaped(Bytes value) {
    separate();
    put('"');
    byte[] text = value.unsafeArray();
    int start = 0;
    for (int i = 0; i < text.length; i++) {
      byte b = text[i];
      if (b == '"' || b == '\\' || b == '\n' || b == '\r' || b == '\t') {
        append(text, start, i);
        put('\\');
        put(b == '\n' ? 'n' : b == '\r' ? 'r' : b == '\t' ? 't' : (char) b);
        start = i + 1;
      }
    }
    append(text, start, text.length);
    put('"');
  }

  private void raw(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    append(bytes, 0, bytes.length);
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

  private void reserve(int count) {
    if (count > buffer.length - size) {
      buffer = Arrays.copyOf(buffer, Math.max(buffer.length * 2, Math.addExact(size, count)));
    }
  }
}
