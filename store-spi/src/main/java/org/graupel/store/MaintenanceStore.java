package org.graupel.store;

import java.util.List;
import java.util.Set;

/** The capability to verify, repair and deduplicate the contents of a store. Thread-safe. */
public interface MaintenanceStore {
  /**
   * Something that {@link #verify} found.
   *
   * @param message a sentence for the user, which names the path
   */
  record Finding(StorePath path, Kind kind, String message) {
    /** What became of the path. */
    public enum Kind {
      /** Its files were gone and nothing valid needed it, so it is valid no longer. */
      FORGOTTEN,
      /** Its files are gone, and valid paths refer to it. */
      MISSING,
      /** Its files cannot be read, or differ from its hash. */
      MODIFIED
    }

    /** Whether the store stays damaged until the path is repaired. */
    public boolean needsRepair() {
      return kind != Kind.FORGOTTEN;
    }
  }

  /** What {@link #optimise} saved. */
  record Savings(long filesLinked, long bytesFreed) {}

  /**
   * Checks that each valid path has files, and if asked that they have its hash.
   *
   * @return nothing if the store is sound
   */
  List<Finding> verify(boolean checkContents);

  /**
   * Replaces the files of a valid path.
   *
   * @throws StoreException if the NAR does not have the path's hash; the old files then stay
   */
  void repair(StorePath path, NarSource nar);

  /**
   * Replaces the files of a valid path by substituting it or building its deriver again. The
   * realiser must work on this store object, to which the path looks invalid meanwhile.
   *
   * @throws StoreException if it cannot be made again; the old files then stay
   * @throws InterruptedException if the thread is interrupted while it waits
   */
  void repair(StorePath path, Realiser realiser) throws InterruptedException;

  /**
   * Makes identical files share their space, through hard links.
   *
   * @throws StoreException if the store is read-only
   */
  Savings optimise();

  /**
   * Registers, in one step, paths whose files are already at their {@linkplain Store#realPath real
   * path}, and gives those files canonical permissions and times. The infos may be in any order,
   * and their hashes are not verified. A path that is already valid gets the new info, but also
   * keeps its old references.
   *
   * @throws StoreException if files or references are missing, or the references form a cycle
   */
  void register(List<PathInfo> infos);

  /**
   * Adds to the signatures of a valid path. They are not checked.
   *
   * @throws StoreException if the path is not valid
   */
  void addSignatures(StorePath path, Set<String> signatures);
}
