package org.graupel.runtime.config;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import java.io.IOException;
import java.io.InputStream;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.graupel.store.StoreException;

/** The Nix library that is found as {@code <graupel>}. Thread-safe. */
public final class BundledLibrary {
  /** What its derivations declare in {@code __impureHostDeps}. */
  public static final List<String> HOST_DEPS =
      List.of("/bin", "/etc/alternatives", "/lib", "/lib64", "/usr");

  private BundledLibrary() {}

  /**
   * {@link #HOST_DEPS}, and the kernel images that machine tests boot. The rest of /boot stays
   * hidden.
   */
  public static List<String> hostPaths() {
    List<String> paths = new ArrayList<>(HOST_DEPS);
    try (DirectoryStream<Path> images = Files.newDirectoryStream(Path.of("/boot"), "vmlinuz-*")) {
      images.forEach(image -> paths.add(image.toString()));
    } catch (IOException | DirectoryIteratorException e) {
      // Only a machine test needs a kernel, and it says so.
    }
    return paths;
  }

  /**
   * The folder that holds its {@code default.nix}, for reading only. From a jar it is a copy in
   * memory, made by the first call.
   */
  public static Path root() {
    return Holder.ROOT;
  }

  private static final class Holder {
    static final Path ROOT =
        folderOf(
            Objects.requireNonNull(
                BundledLibrary.class.getResource("/org/graupel/runtime/library/default.nix")));
  }

  public static Path folderOf(URL file) {
    try {
      return file.openConnection() instanceof JarURLConnection entry
          ? unpack(entry)
          : Objects.requireNonNull(Path.of(file.toURI()).getParent());
    } catch (IOException | URISyntaxException e) {
      throw new StoreException("cannot open the bundled library at '" + file + "'", e);
    }
  }

  /** A zip file system would not do: one interrupted reader closes it for all. */
  private static Path unpack(JarURLConnection file) throws IOException {
    String prefix = file.getEntryName().substring(0, file.getEntryName().lastIndexOf('/') + 1);
    Path root = Jimfs.newFileSystem(Configuration.unix()).getPath("/graupel");
    // A cached jar is shared, and so not ours to close.
    file.setUseCaches(false);
    try (JarFile jar = file.getJarFile()) {
      for (JarEntry entry : Collections.list(jar.entries())) {
        if (!entry.isDirectory() && entry.getName().startsWith(prefix)) {
          Path copy = root.resolve(entry.getName().substring(prefix.length()));
          Files.createDirectories(Objects.requireNonNull(copy.getParent()));
          try (InputStream contents = jar.getInputStream(entry)) {
            Files.copy(contents, copy);
          }
        }
      }
    }
    return root;
  }
}
