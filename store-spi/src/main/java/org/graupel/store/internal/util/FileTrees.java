package org.graupel.store.internal.util;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.attribute.PosixFilePermission.GROUP_EXECUTE;
import static java.nio.file.attribute.PosixFilePermission.GROUP_READ;
import static java.nio.file.attribute.PosixFilePermission.OTHERS_EXECUTE;
import static java.nio.file.attribute.PosixFilePermission.OTHERS_READ;
import static java.nio.file.attribute.PosixFilePermission.OWNER_EXECUTE;
import static java.nio.file.attribute.PosixFilePermission.OWNER_READ;
import static java.nio.file.attribute.PosixFilePermission.OWNER_WRITE;

import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.graupel.store.Nar;
import org.graupel.store.StoreException;
import org.jspecify.annotations.Nullable;

/** Operations on whole file trees, on any file system. None follows a symbolic link. */
public final class FileTrees {
  private static final FileTime STORE_TIME = FileTime.fromMillis(1000);
  private static final Set<PosixFilePermission> READABLE =
      Set.of(OWNER_READ, GROUP_READ, OTHERS_READ);
  private static final Set<PosixFilePermission> EXECUTABLE =
      Set.of(OWNER_READ, GROUP_READ, OTHERS_READ, OWNER_EXECUTE, GROUP_EXECUTE, OTHERS_EXECUTE);
  private static final Set<PosixFilePermission> PRIVATE =
      Set.of(OWNER_READ, OWNER_WRITE, OWNER_EXECUTE);

  private FileTrees() {}

  /** The attributes of the file itself, with its permissions if the file system has any. */
  public static BasicFileAttributes stat(Path path) throws IOException {
    return hasPermissions(path)
        ? Files.readAttributes(path, PosixFileAttributes.class, NOFOLLOW_LINKS)
        : Files.readAttributes(path, BasicFileAttributes.class, NOFOLLOW_LINKS);
  }

  public static Nar.FileType typeOf(BasicFileAttributes attributes) {
    if (attributes.isRegularFile()) {
      return Nar.FileType.REGULAR;
    } else if (attributes.isDirectory()) {
      return Nar.FileType.DIRECTORY;
    }
    return attributes.isSymbolicLink() ? Nar.FileType.SYMLINK : Nar.FileType.OTHER;
  }

  /** What is at a path; null if nothing is. */
  public static Nar.@Nullable FileType typeIfAny(Path path) throws IOException {
    try {
      return typeOf(Files.readAttributes(path, BasicFileAttributes.class, NOFOLLOW_LINKS));
    } catch (NoSuchFileException | NotDirectoryException e) {
      return null;
    } catch (FileSystemException e) {
      // Java has no exception class for ENOTDIR, so check whether the parent is a directory.
      Path parent = path.getParent();
      if (parent != null && typeIfAny(parent) != Nar.FileType.DIRECTORY) {
        return null;
      }
      throw e;
    }
  }

  /** Whether Nix takes a file as executable, given what {@link #stat} returned. */
  public static boolean isExecutable(BasicFileAttributes attributes) {
    return attributes instanceof PosixFileAttributes posix
        && posix.permissions().contains(OWNER_EXECUTE);
  }

  /** Gives a tree a store's permissions (444 or 555) and time, and refuses special files. */
  public static void canonicalise(Path path) throws IOException {
    BasicFileAttributes attributes = stat(path);
    switch (typeOf(attributes)) {
      case REGULAR -> seal(path, isExecutable(attributes));
      case SYMLINK -> resetTime(path);
      case DIRECTORY -> {
        seal(path, true);
        for (Path child : children(path)) {
          canonicalise(child);
        }
      }
      case OTHER -> throw new StoreException("file '" + path + "' has an unsupported type");
    }
  }

  /** Deletes a tree if it exists, read-only directories included. */
  public static void delete(Path path) throws IOException {
    try {
      if (stat(path).isDirectory()) {
        makePrivate(path);
        for (Path child : children(path)) {
          delete(child);
        }
      }
    } catch (NoSuchFileException e) {
      return;
    }
    Files.deleteIfExists(path);
  }

  /** Deletes what a failed operation left, without hiding {@code failure}. */
  public static void deleteAfter(Throwable failure, Path path) {
    try {
      delete(path);
    } catch (IOException e) {
      failure.addSuppressed(e);
    }
  }

  /** Sets mode 700. Only root can move or empty a directory that is read-only. */
  public static void makePrivate(Path directory) throws IOException {
    if (hasPermissions(directory)) {
      Files.setPosixFilePermissions(directory, PRIVATE);
    }
  }

  /** Gives one regular file or directory a store's permissions and time. */
  public static void seal(Path path, boolean executable) throws IOException {
    if (hasPermissions(path)) {
      Files.setPosixFilePermissions(path, executable ? EXECUTABLE : READABLE);
    }
    resetTime(path);
  }

  public static void resetTime(Path path) throws IOException {
    Files.getFileAttributeView(path, BasicFileAttributeView.class, NOFOLLOW_LINKS)
        .setTimes(STORE_TIME, STORE_TIME, null);
  }

  public static void makeExecutable(Path file) throws IOException {
    if (!hasPermissions(file)) {
      throw new FileSystemException(file.toString(), null, "its file system has no executable bit");
    }
    Set<PosixFilePermission> permissions = Files.getPosixFilePermissions(file);
    permissions.addAll(List.of(OWNER_EXECUTE, GROUP_EXECUTE, OTHERS_EXECUTE));
    Files.setPosixFilePermissions(file, permissions);
  }

  /** The entries of a directory, in no particular order. */
  public static List<Path> children(Path directory) throws IOException {
    List<Path> children = new ArrayList<>();
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(directory)) {
      for (Path entry : entries) {
        children.add(entry);
      }
    } catch (DirectoryIteratorException e) {
      throw Objects.requireNonNull(e.getCause());
    }
    return children;
  }

  private static boolean hasPermissions(Path path) {
    return path.getFileSystem().supportedFileAttributeViews().contains("posix");
  }
}
