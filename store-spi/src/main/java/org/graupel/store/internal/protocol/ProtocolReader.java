package org.graupel.store.internal.protocol;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ProtocolException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.graupel.store.Bytes;
import org.graupel.store.ContentAddress;
import org.graupel.store.Derivation;
import org.graupel.store.DerivedPath;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.PathInfo;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.derivation.OutputChains;
import org.graupel.store.internal.derivation.OutputFields;
import org.graupel.store.internal.nar.WireFormat;
import org.graupel.store.internal.util.AbstractBulkInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the values of both protocols. Every length is checked before anything is allocated for it.
 * Not thread-safe.
 */
public class ProtocolReader {
  private static final int MAX_TEXT = 64 << 20;

  /** Roughly what a string costs in memory beside its bytes. */
  private static final int OVERHEAD = 32;

  public final InputStream in;
  protected final StoreDirectory directory;
  private long budget = Long.MAX_VALUE;

  public ProtocolReader(InputStream in, StoreDirectory directory) {
    this.in = in;
    this.directory = directory;
  }

  /** Bounds the memory that the strings which are read from now on may take. */
  public void allow(long bytes) {
    budget = bytes;
  }

  public long number() throws IOException {
    return WireFormat.readNumber(in);
  }

  public boolean flag() throws IOException {
    return number() != 0;
  }

  public void skip(int numbers) throws IOException {
    for (int i = 0; i < numbers; i++) {
      number();
    }
  }

  /** The length of a list. */
  public long count() throws IOException {
    long count = number();
    if (count < 0 || count > budget / OVERHEAD) {
      throw new ProtocolException(
          "a list of " + Long.toUnsignedString(count) + " items is too long");
    }
    return count;
  }

  public Bytes bytes() throws IOException {
    return bytes(MAX_TEXT);
  }

  private Bytes bytes(int limit) throws IOException {
    long length = number();
    if (length < 0 || length > Math.min(limit, budget - OVERHEAD)) {
      throw new ProtocolException(
          "a string of " + Long.toUnsignedString(length) + " bytes is too long");
    }
    budget -= length + OVERHEAD;
    byte[] bytes = in.readNBytes((int) length);
    if (bytes.length < length) {
      throw new EOFException("unexpected end of input");
    }
    in.skipNBytes(-length & 7);
    return Bytes.unsafeWrap(bytes);
  }

  public String text() throws IOException {
    return bytes().toText();
  }

  /** A name, path or hash, which cannot be long. */
  public String word() throws IOException {
    return bytes(WireFormat.MAX_PATH).toText();
  }

  /** A text for users, without the colours that Nix puts in it. */
  public String message() throws IOException {
    return text().replaceAll("\u001b\\[[0-9;]*m", "").strip();
  }

  public List<String> words() throws IOException {
    List<String> words = new ArrayList<>();
    for (long left = count(); left > 0; left--) {
      words.add(word());
    }
    return words;
  }

  public StorePath path() throws IOException {
    return directory.parse(word());
  }

  public Optional<StorePath> optionalPath() throws IOException {
    String text = word();
    return text.isEmpty() ? Optional.empty() : Optional.of(directory.parse(text));
  }

  public Set<StorePath> paths() throws IOException {
    Set<StorePath> paths = new TreeSet<>();
    for (long left = count(); left > 0; left--) {
      paths.add(path());
    }
    return paths;
  }

  public DerivedPath request() throws IOException {
    String text = word();
    int mark = text.indexOf('!', directory.path().length());
    return mark < 0
        ? new DerivedPath.Opaque(directory.parse(text))
        : new DerivedPath.Built(
            directory.parse(text.substring(0, mark)),
            OutputChains.parse(text.substring(mark + 1).replace('!', OutputChains.LINK)));
  }

  public List<DerivedPath> requests() throws IOException {
    List<DerivedPath> requests = new ArrayList<>();
    for (long left = count(); left > 0; left--) {
      requests.add(request());
    }
    return requests;
  }

  public @Nullable ContentAddress contentAddress() throws IOException {
    String text = word();
    return text.isEmpty() ? null : ContentAddress.parse(text);
  }

  public PathInfo info(StorePath path) throws IOException {
    StorePath deriver = optionalPath().orElse(null);
    Hash hash = Hash.parse(word(), HashAlgorithm.SHA256);
    Set<StorePath> references = paths();
    Instant time = Instant.ofEpochSecond(Math.clamp(number(), 0, Instant.MAX.getEpochSecond()));
    long size = number();
    boolean ultimate = flag();
    Set<String> signatures = Set.copyOf(words());
    return new PathInfo(
        path, hash, size, references, deriver, contentAddress(), time, ultimate, signatures);
  }

  /** A derivation whose inputs are all given as sources. Its name is that of {@code path}. */
  public Derivation derivation(StorePath path) throws IOException {
    if (!path.isDerivation()) {
      throw new StoreException("store path '" + path + "' is not a valid derivation path");
    }
    Map<String, Derivation.Output> outputs = new HashMap<>();
    for (long left = count(); left > 0; left--) {
      outputs.put(word(), new OutputFields(word(), word(), word()).toOutput(directory));
    }
    Set<StorePath> sources = paths();
    Bytes system = bytes(WireFormat.MAX_PATH);
    Bytes builder = bytes();
    List<Bytes> args = new ArrayList<>();
    for (long left = count(); left > 0; left--) {
      args.add(bytes());
    }
    Map<Bytes, Bytes> env = new TreeMap<>();
    for (long left = count(); left > 0; left--) {
      env.put(bytes(), bytes());
    }
    return new Derivation(
        path.name().replaceFirst("\\.drv$", ""),
        outputs,
        Map.of(),
        sources,
        system,
        builder,
        args,
        env);
  }

  /** A stream of unknown length, in frames. Closing it skips the rest of the frames. */
  public InputStream frames() {
    return new AbstractBulkInputStream() {
      private long left;
      private boolean ended;

      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        if (length == 0) {
          return 0;
        } else if (left == 0 && !ended) {
          left = number();
          ended = left == 0;
        }
        if (left >>> Integer.SIZE != 0) {
          throw new ProtocolException(
              "a frame of " + Long.toUnsignedString(left) + " bytes is too long");
        } else if (ended) {
          return -1;
        }
        int count = in.read(bytes, offset, (int) Math.min(length, left));
        if (count < 0) {
          throw new EOFException("unexpected end of input");
        }
        left -= count;
        return count;
      }

      @Override
      public void close() throws IOException {
        transferTo(OutputStream.nullOutputStream());
      }
    };
  }
}
