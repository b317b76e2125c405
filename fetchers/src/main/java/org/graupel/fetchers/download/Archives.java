package org.graupel.fetchers.download;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import org.graupel.fetchers.archive.ArchiveEntry;
import org.graupel.fetchers.archive.ArchiveReader;
import org.graupel.fetchers.archive.SafeExtractor;
import org.graupel.store.Bytes;
import org.graupel.store.StoreException;

/**
 * Unpacks an archive to the same tree as Nix does. If two entries have one name the earlier wins,
 * unless the later is a regular file.
 */
public final class Archives {

  private final SafeExtractor tree;

  /**
   * Created last, since a hard link refers to the last version of its target anywhere in the
   * archive.
   */
  private final Map<Bytes, Bytes> hardLinks = new TreeMap<>();

  private long latest;

  private Archives(SafeExtractor tree) {
    this.tree = tree;
  }

  /** Returns the latest time of any entry, in seconds. */
  public static long unpack(Path archive, SafeExtractor tree) throws IOException {
    return unpack(archive, true, tree);
  }

  /** Nix streams a download unless its URL ends in ".zip", and then sees no modes in a zip file. */
  static long unpack(String url, Path archive, SafeExtractor tree) throws IOException {
    return unpack(archive, url.matches("(?is)[^?#]*\\.zip([?#].*)?"), tree);
  }

  private static long unpack(Path archive, boolean seekable, SafeExtractor tree)
      throws IOException {
    Archives unpacker = new Archives(tree);
    ArchiveReader.read(archive, seekable, tree.maxBytes(), unpacker::add);
    for (Map.Entry<Bytes, Bytes> link : unpacker.hardLinks.entrySet()) {
      tree.hardLink(link.getKey(), link.getValue());
    }
    return unpacker.latest;
  }

  private void add(ArchiveEntry entry, InputStream contents) throws IOException {
    latest = Math.max(latest, entry.modified());
    Bytes name = entry.name();
    // An entry that makes no file still takes time and memory.
    tree.spend(name.length() + entry.target().length() + 64L);
    switch (entry.type()) {
      case HARD_LINK -> hardLinks.put(name, entry.target());
      case FILE, EXECUTABLE -> {
        tree.removeFolder(name);
        tree.file(name, entry.type() == ArchiveEntry.FileType.EXECUTABLE, contents);
      }
      case DIRECTORY -> {
        if (!tree.has(name)) {
          tree.folder(name);
        }
      }
      case SYMLINK -> {
        if (entry.target().isEmpty()) {
          throw new StoreException("the link '" + name + "' has no target");
        } else if (!tree.has(name)) {
          tree.link(name, entry.target());
        }
      }
    }
  }
}
