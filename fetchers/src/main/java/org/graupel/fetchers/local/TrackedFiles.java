package org.graupel.fetchers.local;

import java.util.HashSet;
import java.util.Set;
import org.graupel.store.Bytes;
import org.graupel.store.Nar;

/** A NAR filter that keeps the tracked files of a working tree, and their parent directories. */
public final class TrackedFiles implements Nar.Filter {
  private final Set<String> files = new HashSet<>();
  private final Set<String> folders = new HashSet<>();

  public TrackedFiles() {}

  public void add(String file) {
    files.add(file);
    addFolder(file.substring(0, Math.max(0, file.lastIndexOf('/'))));
  }

  public void addFolder(String folder) {
    if (!folder.isEmpty() && folders.add(folder)) {
      addFolder(folder.substring(0, Math.max(0, folder.lastIndexOf('/'))));
    }
  }

  @Override
  public boolean keep(Bytes relativePath, Nar.FileType type) {
    return (type == Nar.FileType.DIRECTORY ? folders : files).contains(relativePath.toText());
  }
}
