package org.graupel.api;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.channels.ClosedChannelException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemNotFoundException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.graupel.lang.source.NixError;
import org.graupel.store.StoreException;

/**
 * Makes class path resources readable as files. Their jars stay open until the engine is closed.
 * Thread-safe.
 */
final class ResourceFileSystem implements AutoCloseable {
  private final Map<String, FileSystem> jars = new HashMap<>();

  synchronized Path find(Class<?> owner, String name) {
    URL url = owner.getResource(name);
    if (url == null) {
      throw NixError.evaluation("there is no resource '" + name + "' beside " + owner.getName())
          .hint(
              owner.getModule().isNamed()
                  ? "Its module must open the resource's package to org.graupel.api."
                  : null);
    }
    try {
      String text = url.toString();
      int entry = text.lastIndexOf("!/");
      if (!url.getProtocol().equals("jar") || entry < 0) {
        return Path.of(url.toURI());
      }
      String jar = text.substring("jar:".length(), entry);
      FileSystem files = jars.get(jar);
      // Interrupting a thread that reads a jar closes its channel for all threads, so reopen it.
      if (files == null || !isReadable(files.getPath(name(text, entry)))) {
        files = FileSystems.newFileSystem(Path.of(new URI(jar)));
        FileSystem broken = jars.put(jar, files);
        if (broken != null) {
          broken.close();
        }
      }
      return files.getPath(name(text, entry));
    } catch (IOException | URISyntaxException | FileSystemNotFoundException e) {
      throw new NixError(
          NixError.Kind.EVALUATION, "cannot read '" + url + "' as a file: " + e.getMessage(), e);
    }
  }

  private static String name(String url, int separator) throws URISyntaxException {
    return new URI(url.substring(separator + 1)).getPath();
  }

  private static boolean isReadable(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      in.read();
      return true;
    } catch (IOException e) {
      return !(e instanceof ClosedChannelException);
    }
  }

  @Override
  public synchronized void close() {
    try {
      for (FileSystem jar : jars.values()) {
        jar.close();
      }
    } catch (IOException e) {
      throw StoreException.of("closing a jar", e);
    }
  }
}
