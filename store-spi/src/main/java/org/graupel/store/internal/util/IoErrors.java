package org.graupel.store.internal.util;

import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.NotLinkException;
import java.util.Objects;

/**
 * Describes I/O failures. Many of Java's exceptions give the cause only through their class, not in
 * their message.
 */
public final class IoErrors {
  private IoErrors() {}

  /** The reason for a failure, as the C library would put it. */
  public static String reason(IOException e) {
    return switch (e) {
      case NoSuchFileException _ -> "No such file or directory";
      case AccessDeniedException _ -> "Permission denied";
      case FileAlreadyExistsException _ -> "File exists";
      case NotDirectoryException _ -> "Not a directory";
      case DirectoryNotEmptyException _ -> "Directory not empty";
      case NotLinkException _ -> "Not a symbolic link";
      case ClosedByInterruptException _ -> "interrupted";
      case FileSystemException f -> Objects.requireNonNullElse(f.getReason(), "I/O error");
      default -> Objects.requireNonNullElse(e.getMessage(), "I/O error");
    };
  }

  /** The reason, after the name of the file at fault unless {@code said} already quotes it. */
  public static String describe(IOException e, String said) {
    if (e instanceof FileSystemException f
        && f.getFile() != null
        && !said.contains("'" + f.getFile() + "'")) {
      return "'" + f.getFile() + "': " + reason(e);
    }
    return reason(e);
  }
}
