package org.graupel.store.internal.util;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.UserDefinedFileAttributeView;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;

/**
 * Converts between bytes and paths without loss, whatever the locale.
 *
 * <p>On a Unix default file system a path holds bytes, and only its URI shows them all. Other file
 * systems hold text, as {@link Bytes#toText} gives it.
 */
public final class PathCodec {

  private static final String EXACT_TARGET = "nix.target";

  private static final Pattern DRIVE = Pattern.compile("^/([A-Za-z]:)(/|$)");

  private PathCodec() {}

  /** Like {@link Path#of}, which in the C locale refuses a name that is not ASCII. */
  public static Path hostPath(String name) {
    return toPath(FileSystems.getDefault(), Bytes.utf8(name));
  }

  /** In the C locale, the JVM's own record of it has lost the bytes that are not ASCII. */
  public static Path workingDirectory() {
    Path known = Path.of("").toAbsolutePath();
    try {
      return known.toString().indexOf('?') < 0 && known.toString().indexOf('\uFFFD') < 0
          ? known
          : Files.readSymbolicLink(Path.of("/proc/self/cwd"));
    } catch (IOException e) {
      return known;
    }
  }

  /** Whether it is like that of Windows. Nix code sees {@code C:\a} as {@code /C:/a}. */
  public static boolean hasDrives(FileSystem fileSystem) {
    return fileSystem.getSeparator().equals("\\");
  }

  /** The path, absolute or relative, that {@code name} spells. */
  public static Path toPath(FileSystem fileSystem, Bytes name) {
    byte[] bytes = name.unsafeArray();
    try {
      if (hasDrives(fileSystem)) {
        return fileSystem.getPath(DRIVE.matcher(name.toText()).replaceFirst("$1/"));
      }
      if (isAscii(bytes)) {
        return fileSystem.getPath(new String(bytes, ISO_8859_1));
      }
      return holdsBytes(fileSystem) ? viaUri(bytes, false) : fileSystem.getPath(name.toText());
    } catch (IllegalArgumentException e) {
      String why = e instanceof InvalidPathException bad ? bad.getReason() : e.getMessage();
      throw new StoreException("'" + name + "' is not a valid file name: " + why, e);
    }
  }

  public static Path resolve(Path directory, Bytes name) {
    return directory.resolve(toPath(directory.getFileSystem(), name));
  }

  /** The bytes of a whole path, absolute or relative. */
  public static Bytes toBytes(Path path) {
    String text = path.toString();
    if (hasDrives(path.getFileSystem())) {
      return Bytes.utf8((text.startsWith(":\\", 1) ? "/" : "") + text.replace('\\', '/'));
    }
    byte[] utf8 = text.getBytes(UTF_8);
    if (new String(utf8, ISO_8859_1).equals(text)) {
      return Bytes.unsafeWrap(utf8);
    }
    return holdsBytes(path.getFileSystem()) ? fromUri(path) : Bytes.utf8(text);
  }

  /** The entries of a directory by name, in Nix's order. */
  public static SortedMap<Bytes, Path> list(Path directory) throws IOException {
    SortedMap<Bytes, Path> entries = new TreeMap<>();
    for (Path child : FileTrees.children(directory)) {
      entries.put(toBytes(child.getFileName()), child);
    }
    return entries;
  }

  /** The names in a directory, in Nix's order. */
  public static List<Bytes> names(Path directory) throws IOException {
    List<Bytes> names = new ArrayList<>();
    for (Path child : FileTrees.children(directory)) {
      names.add(toBytes(child.getFileName()));
    }
    names.sort(null);
    return names;
  }

  /** The exact target of a symbolic link. */
  public static Bytes readLink(Path link) throws IOException {
    Path target = Files.readSymbolicLink(link);
    if (!holdsBytes(link.getFileSystem())) {
      var view =
          Files.getFileAttributeView(link, UserDefinedFileAttributeView.class, NOFOLLOW_LINKS);
      if (view != null && view.list().contains(EXACT_TARGET)) {
        byte[] exact = new byte[view.size(EXACT_TARGET)];
        view.read(EXACT_TARGET, ByteBuffer.wrap(exact));
        return Bytes.unsafeWrap(exact);
      }
    }
    return toBytes(target);
  }

  /** Makes a symbolic link with exactly this target, though Java drops extra slashes from paths. */
  public static void createLink(Path link, Bytes target) throws IOException {
    FileSystem fileSystem = link.getFileSystem();
    Path normal = toPath(fileSystem, target);
    if (toBytes(normal).equals(target)) {
      Files.createSymbolicLink(link, normal);
    } else if (!holdsBytes(fileSystem)) {
      if (!fileSystem.supportedFileAttributeViews().contains("user")) {
        throw new FileSystemException(
            link.toString(), null, "its file system cannot hold the link target '" + target + "'");
      }
      Files.createSymbolicLink(link, normal);
      Files.getFileAttributeView(link, UserDefinedFileAttributeView.class, NOFOLLOW_LINKS)
          .write(EXACT_TARGET, ByteBuffer.wrap(target.unsafeArray()));
    } else {
      Path slashed = viaUri(target.unsafeArray(), true);
      if (toBytes(slashed).equals(target)) {
        Files.createSymbolicLink(link, slashed);
      } else {
        NativeLinks.create(link, target);
      }
    }
  }

  private static boolean holdsBytes(FileSystem fileSystem) {
    return fileSystem.equals(FileSystems.getDefault()) && fileSystem.getSeparator().equals("/");
  }

  private static boolean isAscii(byte[] bytes) {
    for (byte b : bytes) {
      if (b < 0) {
        return false;
      }
    }
    return true;
  }

  private static Path viaUri(byte[] bytes, boolean keepFinalSlash) {
    boolean absolute = bytes[0] == '/';
    int end = bytes.length;
    while (!keepFinalSlash && bytes[end - 1] == '/') {
      end--;
    }
    String escaped = HexFormat.of().withPrefix("%").formatHex(bytes, absolute ? 1 : 0, end);
    Path path = Path.of(URI.create("file:///" + escaped));
    return absolute ? path : path.subpath(0, path.getNameCount());
  }

  private static Bytes fromUri(Path path) {
    String raw = path.getFileSystem().getPath("/").resolve(path).toUri().getRawPath();
    // The URI of an existing directory gains a slash.
    int end = raw.length() - (raw.endsWith("/") && !path.toString().endsWith("/") ? 1 : 0);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    int i = path.isAbsolute() ? 0 : 1;
    while (i < end) {
      boolean escape = raw.charAt(i) == '%';
      bytes.write(escape ? HexFormat.fromHexDigits(raw, i + 1, i + 3) : raw.charAt(i));
      i += escape ? 3 : 1;
    }
    return Bytes.unsafeWrap(bytes.toByteArray());
  }
}
