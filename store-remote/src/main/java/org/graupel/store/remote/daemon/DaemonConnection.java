package org.graupel.store.remote.daemon;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.graupel.store.ContentAddress;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.PathInfo;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StorePath;
import org.graupel.store.internal.nar.WireFormat;
import org.graupel.store.remote.daemon.transport.Transport;

/**
 * One connection to a daemon, after the handshake. Not thread-safe, except that any thread may
 * close it.
 */
final class DaemonConnection {
  private static final long CLIENT_MAGIC = 0x6e697863;
  private static final long DAEMON_MAGIC = 0x6478696f;

  // Minor versions of the protocol, whose major version is 1.
  private static final int CLIENT_VERSION = 37;
  private static final int OLDEST = 34;
  private static final int TELLS_TRUST = 35;

  // What a daemon may send before an operation's result.
  private static final int LAST = 0x616c7473;
  static final int ERROR = 0x63787470;
  private static final int MESSAGE = 0x6f6c6d67;
  private static final int START_ACTIVITY = 0x53545254;
  private static final int STOP_ACTIVITY = 0x53544f50;
  private static final int ACTIVITY_RESULT = 0x52534c54;

  private static final int MAX_TEXT = 64 << 20;

  /** Receives the daemon's log messages and activities. Numeric fields are passed as text. */
  interface Listener {
    void message(String text);

    default void started(long activity, long type, List<String> fields) {}

    default void result(long activity, long type, List<String> fields) {}
  }

  final Transport.Channel link;
  final InputStream in;
  private final WorkerProtocolWriter out;
  private final StoreDirectory directory;
  private final Listener usual;
  private int version;
  private String nixVersion = "";
  private boolean trusted;

  DaemonConnection(Transport.Channel link, StoreDirectory directory, Listener usual) {
    this.link = link;
    this.directory = directory;
    this.usual = usual;
    in = new BufferedInputStream(link.in(), 1 << 16);
    out = new WorkerProtocolWriter(new BufferedOutputStream(link.out(), 1 << 16), directory);
  }

  void greet() throws IOException {
    out.number(CLIENT_MAGIC).number(1 << 8 | CLIENT_VERSION).out().flush();
    if (number() != DAEMON_MAGIC) {
      throw new IOException(
          "what answered is not a Nix daemon; does a login script print something?");
    }
    long theirs = number();
    version = (int) Math.min(CLIENT_VERSION, theirs & 0xff);
    if (theirs >> 8 != 1 || version < OLDEST) {
      throw new IOException(
          "it speaks protocol %d.%d, and 1.%d (Nix 2.8) or a later 1.x is needed"
              .formatted(theirs >> 8, theirs & 0xff, OLDEST));
    }
    // Send two obsolete fields. The daemon answers with its version of Nix.
    out.number(0).number(0).out().flush();
    nixVersion = text();
    trusted = version >= TELLS_TRUST && number() == 1;
    await();
  }

  String nixVersion() {
    return nixVersion;
  }

  int version() {
    return version;
  }

  boolean isTrusted() {
    return trusted;
  }

  /** Starts a request, whose arguments follow. */
  WorkerProtocolWriter ask(WorkerOp operation) throws IOException {
    return out.number(operation.code);
  }

  /** Sends the request, and waits until its result can be read. */
  DaemonConnection await() throws IOException {
    return await(usual);
  }

  DaemonConnection await(Listener listener) throws IOException {
    out.out().flush();
    while (true) {
      long kind = number();
      switch ((int) kind) {
        case LAST -> {
          return this;
        }
        case ERROR -> throw error();
        case MESSAGE -> listener.message(plain(text()));
        case START_ACTIVITY -> {
          long activity = number();
          skip(1);
          long type = number();
          text();
          listener.started(activity, type, fields());
          skip(1);
        }
        case STOP_ACTIVITY -> skip(1);
        case ACTIVITY_RESULT -> listener.result(number(), number(), fields());
        default -> throw new IOException("it sent the unknown message " + Long.toHexString(kind));
      }
    }
  }

  StoreException error() throws IOException {
    // Skip the error's type, level and name. The daemon never sends source positions.
    text();
    skip(1);
    text();
    StringBuilder message = new StringBuilder(plain(text()));
    skip(1);
    for (long traces = number(); traces != 0; traces--) {
      skip(1);
      message.append("\n… ").append(plain(text()));
    }
    return new StoreException(message.toString());
  }

  private List<String> fields() throws IOException {
    List<String> fields = new ArrayList<>();
    for (long left = number(); left != 0; left--) {
      fields.add(number() == 0 ? Long.toString(number()) : text());
    }
    return fields;
  }

  /** Removes the ANSI colours that a daemon always puts in its messages. */
  static String plain(String message) {
    return message.replaceAll("\u001b\\[[0-9;]*m", "").strip();
  }

  long number() throws IOException {
    return WireFormat.readNumber(in);
  }

  void skip(int numbers) throws IOException {
    for (int i = 0; i < numbers; i++) {
      number();
    }
  }

  String text() throws IOException {
    return WireFormat.readText(in, MAX_TEXT);
  }

  List<String> texts() throws IOException {
    List<String> texts = new ArrayList<>();
    for (long left = number(); left != 0; left--) {
      texts.add(text());
    }
    return texts;
  }

  Optional<StorePath> optionalPath() throws IOException {
    String text = text();
    return text.isEmpty() ? Optional.empty() : Optional.of(directory.parse(text));
  }

  Set<StorePath> paths() throws IOException {
    return WireFormat.readPaths(in, directory);
  }

  PathInfo info(StorePath path) throws IOException {
    StorePath deriver = optionalPath().orElse(null);
    Hash hash = Hash.parse(text(), HashAlgorithm.SHA256);
    Set<StorePath> references = paths();
    Instant time = Instant.ofEpochSecond(Math.clamp(number(), 0, Instant.MAX.getEpochSecond()));
    long size = number();
    boolean ultimate = number() != 0;
    Set<String> signatures = Set.copyOf(texts());
    String address = text();
    return new PathInfo(
        path,
        hash,
        size,
        references,
        deriver,
        address.isEmpty() ? null : ContentAddress.parse(address),
        time,
        ultimate,
        signatures);
  }
}
