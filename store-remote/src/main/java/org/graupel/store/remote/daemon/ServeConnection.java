package org.graupel.store.remote.daemon;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.graupel.store.Hash;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.PathInfo;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StorePath;
import org.graupel.store.internal.protocol.ProtocolReader;
import org.graupel.store.internal.protocol.ProtocolWriter;
import org.graupel.store.internal.protocol.ServeProtocol;
import org.graupel.store.internal.settings.NixSettings;
import org.graupel.store.remote.daemon.transport.Transport;

/**
 * One connection to {@code nix-store --serve}. Not thread-safe, except that any thread may close
 * it.
 */
final class ServeConnection extends ProtocolReader {
  final Transport.Channel link;
  private final ProtocolWriter out;
  private int version;

  ServeConnection(Transport.Channel link, StoreDirectory directory) {
    super(new BufferedInputStream(link.in(), 1 << 16), directory);
    this.link = link;
    out = new ProtocolWriter(new BufferedOutputStream(link.out(), 1 << 16), directory);
  }

  ServeConnection greet() throws IOException {
    out.number(ServeProtocol.CLIENT_MAGIC).number(2 << 8 | ServeProtocol.VERSION);
    if (await().number() != ServeProtocol.SERVER_MAGIC) {
      throw new IOException(
          "what answered is not 'nix-store --serve'; does a login script print something?");
    }
    version = ServeProtocol.agree(number());
    return this;
  }

  /** Starts a request, whose arguments follow. */
  ProtocolWriter ask(int request) throws IOException {
    return out.number(request);
  }

  /** Sends the request. */
  ServeConnection await() throws IOException {
    out.out().flush();
    return this;
  }

  /**
   * With {@code lock}, the paths are kept from the collector for as long as this connection lasts.
   */
  Set<StorePath> validAmong(Collection<StorePath> paths, boolean lock, boolean substitute)
      throws IOException {
    ask(ServeProtocol.QUERY_VALID_PATHS).flag(lock).flag(substitute).paths(paths);
    return await().paths();
  }

  Optional<PathInfo> query(StorePath path) throws IOException {
    ask(ServeProtocol.QUERY_PATH_INFOS).paths(List.of(path));
    if (await().word().isEmpty()) {
      return Optional.empty();
    }
    StorePath deriver = optionalPath().orElse(null);
    Set<StorePath> references = paths();
    skip(1); // The size of a download.
    long size = number();
    Hash hash = Hash.parse(word(), HashAlgorithm.SHA256);
    PathInfo info =
        new PathInfo(
            path,
            hash,
            size,
            references,
            deriver,
            contentAddress(),
            null,
            false,
            Set.copyOf(words()));
    if (!word().isEmpty()) {
      throw new IOException("it described more paths than were asked for");
    }
    return Optional.of(info);
  }

  /** Ends a request to build with the limits of the build. */
  ServeConnection awaitBuild(NixSettings settings) throws IOException {
    out.number(settings.number("max-silent-time", 0)).number(settings.number("timeout", 0));
    // Two obsolete fields follow the size of the log.
    out.number(settings.number("max-build-log-size", 0)).number(0).number(0);
    if (version >= ServeProtocol.KEEPS_FAILED) {
      out.flag(settings.flag("keep-failed", false));
    }
    return await();
  }
}
