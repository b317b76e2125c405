package org.graupel.cli.output;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.graupel.cli.process.ByteStrings;
import org.graupel.store.StoreException;

/** Opens the target of {@code json-log-path}. */
public final class JsonLogFile {
  private JsonLogFile() {}

  /** Connects to a Unix socket, and appends to anything else. */
  public static OutputStream open(Path file) {
    try {
      return isSocket(file)
          ? Channels.newOutputStream(SocketChannel.open(UnixDomainSocketAddress.of(file)))
          : new FileOutputStream(file.toFile(), true);
    } catch (IOException e) {
      throw StoreException.of("opening the JSON log '" + ByteStrings.of(file) + "'", e);
    }
  }

  private static boolean isSocket(Path file) throws IOException {
    return Files.exists(file) && ((int) Files.getAttribute(file, "unix:mode") & 0170000) == 0140000;
  }
}
