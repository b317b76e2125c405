package org.graupel.store.internal.copy;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.graupel.store.ContentAddress;
import org.graupel.store.HashAlgorithm;
import org.graupel.store.Nar;
import org.graupel.store.NarSource;
import org.graupel.store.PathInfo;
import org.graupel.store.RootStore;
import org.graupel.store.Store;
import org.graupel.store.StoreDirectory;
import org.graupel.store.StoreException;
import org.graupel.store.StoreObject;
import org.graupel.store.StorePath;
import org.graupel.store.Stores;
import org.graupel.store.internal.nar.HashModuloSink;
import org.graupel.store.internal.nar.HashRewriter;
import org.graupel.store.internal.nar.NarCheck;
import org.graupel.store.internal.util.FileTrees;

/** Renames the paths of a closure after their contents. */
public final class ContentAddressRewriter {
  private ContentAddressRewriter() {}

  /** Takes infos that each come after their references, and returns their new paths. */
  public static Map<StorePath, StorePath> copy(Store from, Store to, List<PathInfo> closure) {
    Map<StorePath, StorePath> renamed = new HashMap<>();
    try (StagingDirectory staging = new StagingDirectory(to);
        RootStore.TemporaryRoots roots =
            to.capability(RootStore.class).map(RootStore::openTemporaryRoots).orElse(null)) {
      for (PathInfo info : closure) {
        Path files = staging.fileFor(info.path());
        try (InputStream nar = new ProgressStream(from.nar(info.path()).open(), info, _ -> {})) {
          NarCheck.unpack(from.directory(), info, new BufferedInputStream(nar), files, false);
        }
        StoreObject object = rewrite(to.directory(), info, files, renamed);
        if (roots != null) {
          roots.add(List.of(object.path()));
        }
        renamed.put(info.path(), Stores.add(to, object));
        FileTrees.delete(files);
      }
    } catch (IOException e) {
      throw StoreException.of("copying from '" + from.uri() + "'", e);
    }
    return Map.copyOf(renamed);
  }

  private static StoreObject rewrite(
      StoreDirectory directory, PathInfo info, Path files, Map<StorePath, StorePath> renamed)
      throws IOException {
    StorePath old = info.path();
    Map<String, String> replacements = new HashMap<>();
    Set<StorePath> references = new HashSet<>();
    for (StorePath reference : info.references()) {
      if (!reference.equals(old)) {
        StorePath fresh = renamed.getOrDefault(reference, reference);
        references.add(fresh);
        replacements.put(directory.print(reference), directory.print(fresh));
      }
    }
    NarSource others = () -> new HashRewriter(NarSource.of(files).open(), replacements);
    ContentAddress address =
        new ContentAddress(
            ContentAddress.Method.NAR, HashModuloSink.hash(others, HashAlgorithm.SHA256, old));
    boolean self = info.references().contains(old);
    StorePath path = directory.contentPath(old.name(), address, references, self);
    if (self) {
      references.add(path);
    }
    NarSource nar = () -> new HashRewriter(others.open(), Map.of(old.hashPart(), path.hashPart()));
    return new StoreObject(
        PathInfo.of(path, Nar.digest(nar), references).withContentAddress(address), nar);
  }
}
